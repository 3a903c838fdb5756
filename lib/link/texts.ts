// What people are told of the plant's process. To them it is "the I/O process".
import { Fault } from "../base/fault";
import { joinTexts, type Text } from "../base/text";

export const killedBy = (signal: string): Text => ({ en: `it was killed by ${signal}`, zh: `它被 ${signal} 信号终止` });

export const exitedWith = (code: number | null): Text => ({
  en: `it ended with exit code ${code}`,
  zh: `它以退出码 ${code} 结束`,
});

export const wasSilent = (ms: number): Text => ({
  en: `it did not answer for ${ms / 1000} s`,
  zh: `它在 ${ms / 1000} 秒内没有应答`,
});

/** @param pauseMs until the next is started */
export function processLost(why: Text, pauseMs: number): Fault {
  const when =
    pauseMs > 0 ? { en: `in ${pauseMs / 1000} s`, zh: `将在 ${pauseMs / 1000} 秒后` } : { en: "now", zh: "正在" };
  return new Fault("process-lost", {
    en: `The I/O process has stopped: ${why.en}. Another is started ${when.en}. If this repeats, check the free memory, and Node-RED's log.`,
    zh: `I/O 进程已停止：${why.zh}。${when.zh}重新启动。若反复出现，请检查可用内存和 Node-RED 的日志。`,
  });
}

const OFF_KEPT = {
  en: 'The "off" in this command is kept, and the next process will send it. Send anything else again.',
  zh: "本命令中的“断开”已被保留，将由下一个进程发送。其他内容请重新发送。",
};
const NOT_KEPT = {
  en: "This command may not have been carried out, and is not kept. Send it again.",
  zh: "本命令可能未被执行，也不会被保留。请重新发送。",
};

export const refusedFor = ({ code, text }: Fault, isOffKept: boolean): Fault =>
  new Fault(code, joinTexts([text, isOffKept ? OFF_KEPT : NOT_KEPT]));

export const restartedAfter = (why: Text): Text => ({
  en: `The I/O process was started again, because ${why.en}.`,
  zh: `I/O 进程已重新启动，原因：${why.zh}。`,
});

export const restartsSoFar = (count: number, time: string, why: Text): Text => ({
  en: `The I/O process has been restarted ${count === 1 ? "once" : `${count} times`} since Node-RED started, last at ${time}: ${why.en}. See Node-RED's log.`,
  zh: `自 Node-RED 启动以来，I/O 进程已重启 ${count} 次，最近一次在 ${time}：${why.zh}。请查看 Node-RED 的日志。`,
});

export const SWITCHING_OFF: Text = {
  en: "No I/O process is running, so Node-RED itself sends a shutdown's offs.",
  zh: "没有 I/O 进程在运行，因此由 Node-RED 自己发送停机时的“断开”命令。",
};

export const NOBODY_TO_SWITCH_OFF: Text = {
  en: "Node-RED is ending while no I/O process is running, so no relay was switched off. Check the relays.",
  zh: "Node-RED 退出时没有 I/O 进程在运行，因此未断开任何继电器。请检查继电器。",
};

export const STOPS_LOST: Text = {
  en: "An interlock was stopped while no I/O process was running, and that could not be stored. It may start again with Node-RED.",
  zh: "有联锁在没有 I/O 进程运行时被停止，该停止未能保存。Node-RED 再次启动时它可能重新启动。",
};

export const noOwnProcess = (why: Text): Text => ({
  en: `The I/O process could not be started (${why.en}). Buses and interlocks run inside Node-RED, where a busy flow delays them. Allow Node-RED to start a process, or set rs485Io: { ownProcess: false } in settings.js to accept this.`,
  zh: `无法启动 I/O 进程（${why.zh}）。总线和联锁将在 Node-RED 内部运行，繁忙的流程会使其延迟。请允许 Node-RED 启动子进程，或在 settings.js 中设置 rs485Io: { ownProcess: false } 以接受这种方式。`,
});
