import type { Restarts } from "../../../lib/link/supervisor";
import { ACKNOWLEDGE, type LiveRow } from "./row";

export const RESTART_KEY = "restart";

const TITLE = { en: "The I/O process was restarted", zh: "I/O 进程已重新启动" };
const EFFECT = {
  en: "What a message or Hand had switched on may be off now. Check the equipment.",
  zh: "由消息或手动接通的设备现在可能已断开。请检查设备。",
};

/** The new process knows nothing of what messages had asked for, so no other row can tell that it is missing. */
export function restartRow({ time, why }: Restarts, acknowledge: () => void): LiveRow {
  return {
    key: RESTART_KEY,
    section: "alarms",
    name: RESTART_KEY,
    title: TITLE,
    tone: "notice",
    unacked: true,
    concern: TITLE,
    notes: [{ text: EFFECT }, { text: { en: `${why.en} ·`, zh: `${why.zh} ·` }, time }],
    offers: [{ action: "ack", label: ACKNOWLEDGE, run: async () => acknowledge() }],
  };
}
