import type { Text } from "./text";

/** Every way to fail, with the few words that fit under a node. Flows test these codes, so they never change. */
export const FAULT_SUMMARIES = {
  // The port or the gateway
  "port-missing": { en: "port not found", zh: "找不到串口" },
  "port-forbidden": { en: "no permission for the port", zh: "无权访问串口" },
  "port-locked": { en: "port in use", zh: "串口被占用" },
  "port-lost": { en: "connection lost", zh: "连接已断开" },
  "port-failed": { en: "port failed", zh: "串口故障" },
  "driver-missing": { en: "serial driver missing", zh: "缺少串口驱动" },
  "line-unsupported": { en: "cannot set parity or baud rate", zh: "无法设置校验位或波特率" },
  "gateway-unreachable": { en: "gateway unreachable", zh: "无法连接网关" },
  "gateway-fault": { en: "gateway fault", zh: "网关故障" },
  // One transaction
  timeout: { en: "no reply", zh: "无应答" },
  "bad-frame": { en: "garbled replies", zh: "应答损坏" },
  exception: { en: "refused by the module", zh: "模块拒绝执行" },
  busy: { en: "module busy", zh: "模块忙" },
  "outcome-unknown": { en: "outcome unknown", zh: "结果未知" },
  "queue-full": { en: "too many messages", zh: "消息过多" },
  expired: { en: "not sent in time", zh: "未能及时发送" },
  cancelled: { en: "cancelled", zh: "已取消" },
  // Commands
  "bad-command": { en: "not a command", zh: "无效命令" },
  retained: { en: "retained command refused", zh: "已拒绝保留消息" },
  superseded: { en: "replaced by a newer command", zh: "已被新命令取代" },
  blocked: { en: "blocked", zh: "已被阻止" },
  // Settings and stored parameters
  "bad-setting": { en: "bad setting", zh: "设置有误" },
  conflict: { en: "nodes disagree", zh: "节点设置冲突" },
  "bad-parameter": { en: "stored parameter wrong", zh: "模块参数有误" },
  "order-unknown": { en: "byte order unknown", zh: "字节顺序未知" },
  // Alarms and interlocks
  "bad-tag": { en: "bad tag", zh: "标签有误" },
  "state-damaged": { en: "stored state damaged", zh: "保存的状态已损坏" },
  "state-unsaved": { en: "state not saved", zh: "状态未能保存" },
  "journal-failed": { en: "journal failed", zh: "事件日志故障" },
  "history-failed": { en: "history failed", zh: "历史记录故障" },
  // Commissioning
  "bad-request": { en: "bad request", zh: "请求有误" },
  "bad-file": { en: "file refused", zh: "文件被拒绝" },
  "address-in-use": { en: "address in use", zh: "地址已被占用" },
  // A bug of ours, or somebody's kill
  "process-lost": { en: "I/O process stopped", zh: "I/O 进程已停止" },
  internal: { en: "internal error", zh: "内部错误" },
} as const satisfies Record<string, Text>;

export type FaultCode = keyof typeof FAULT_SUMMARIES;

/** A failure with a stable code, and a text that names its cause and its remedy. */
export class Fault extends Error {
  constructor(
    readonly code: FaultCode,
    readonly text: Text,
  ) {
    super(text.en);
  }
}

/** A fault as plain data, in both languages. */
export interface Trouble {
  readonly code: FaultCode;
  readonly text: Text;
}

export const troubleOf = ({ code, text }: Trouble): Trouble => ({ code, text });

/** Whatever was thrown, as a fault. */
export function asFault(error: unknown): Fault {
  if (error instanceof Fault) return error;
  const detail = error instanceof Error ? error.message : String(error);
  return new Fault("internal", {
    en: `Internal error: ${detail}. Please report it to the package's maintainers.`,
    zh: `内部错误：${detail}。请向本软件包的维护者报告。`,
  });
}
