// What people are told of the plant's process. To them it is "the I/O process".
import { Fault } from "../base/fault";
import type { Text } from "../base/text";

export const killedBy = (signal: string): Text => ({ en: `it was killed by ${signal}`, zh: `它被 ${signal} 信号终止` });

export const exitedWith = (code: number | null): Text => ({
  en: `it ended with exit code ${code}`,
  zh: `它以退出码 ${code} 结束`,
});

export const wasSilent = (ms: number): Text => ({
  en: `it did not answer for ${ms / 1000} s`,
  zh: `它在 ${ms / 1000} 秒内没有应答`,
});

export const processLost = (why: Text): Fault =>
  new Fault("process-lost", {
    en: `The I/O process has stopped: ${why.en}. It is being started again. An "off" is kept and sent then; send anything else again. If this repeats, look for a lack of memory, and for the process's own lines in the log.`,
    zh: `I/O 进程已停止：${why.zh}。正在重新启动。“断开”命令会被保留并在启动后发送；其他命令请重新发送。若反复出现，请检查内存是否不足，并查看日志中该进程自己的记录。`,
  });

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

export const noOwnProcess = (why: Text): Text => ({
  en: `The I/O process could not be started (${why.en}). Buses and interlocks run inside Node-RED, where a busy flow delays them. Allow Node-RED to start a process, or set rs485Io: { ownProcess: false } in settings.js to accept this.`,
  zh: `无法启动 I/O 进程（${why.zh}）。总线和联锁将在 Node-RED 内部运行，繁忙的流程会使其延迟。请允许 Node-RED 启动子进程，或在 settings.js 中设置 rs485Io: { ownProcess: false } 以接受这种方式。`,
});
