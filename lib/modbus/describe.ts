// Frames in words, for the trace and for errors.
import type { Text } from "../base/text";
import { bitAt, wordAt } from "./data";
import { isWrite, type FunctionCode, type Request } from "./request";

export const EXCEPTION = { failure: 4, stillWorking: 5, busy: 6, gatewayPath: 10, gatewayTimeout: 11 } as const;

const EXCEPTIONS: Readonly<Record<number, Text>> = {
  1: { en: "function not supported", zh: "不支持该功能码" },
  2: { en: "no such register", zh: "寄存器不存在" },
  3: { en: "value not allowed", zh: "数值无效" },
  4: { en: "module failure or wrong setting", zh: "模块故障或设置错误" },
  5: { en: "accepted, still working", zh: "已接受，仍在处理" },
  6: { en: "busy", zh: "忙" },
  7: { en: "refused", zh: "拒绝执行" },
  8: { en: "memory parity error", zh: "存储器校验错误" },
  10: { en: "the gateway has no path to the bus", zh: "网关路径不可用" },
  11: { en: "the gateway got no reply", zh: "网关未收到应答" },
};

const COILS = { en: "coils", zh: "线圈" };
const HOLDING = { en: "holding registers", zh: "保持寄存器" };
const TABLES: Readonly<Record<FunctionCode, Text>> = {
  1: COILS,
  2: { en: "discrete inputs", zh: "离散输入" },
  3: HOLDING,
  4: { en: "input registers", zh: "输入寄存器" },
  5: COILS,
  6: HOLDING,
  15: COILS,
  16: HOLDING,
};

const MOST_VALUES_SHOWN = 32;

export function hex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0").toUpperCase()).join(" ");
}

export function describeException(code: number): Text {
  const meaning = EXCEPTIONS[code] ?? { en: "not a standard code", zh: "非标准代码" };
  return { en: `exception ${code}: ${meaning.en}`, zh: `异常 ${code}：${meaning.zh}` };
}

function listValues({ fn, count }: Request, data: Uint8Array): string {
  const valueAt = [1, 2, 5, 15].includes(fn) ? bitAt : wordAt;
  const values = Array.from({ length: Math.min(count, MOST_VALUES_SHOWN) }, (_, index) => Number(valueAt(data, index)));
  return values.join(" ") + (count > MOST_VALUES_SHOWN ? " …" : "");
}

export function describeRequest(request: Request): Text {
  const { fn, start, count, pdu } = request;
  const table = TABLES[fn];
  const range = count === 1 ? `${start}` : `${start}–${start + count - 1}`;
  if (!isWrite(request)) return { en: `read ${table.en} ${range}`, zh: `读${table.zh} ${range}` };
  const values = listValues(request, pdu.subarray(fn <= 6 ? 3 : 6));
  return { en: `write ${table.en} ${range}: ${values}`, zh: `写${table.zh} ${range}：${values}` };
}

export function describeReply(request: Request, data: Uint8Array): Text {
  if (isWrite(request)) return { en: "write confirmed", zh: "写入已确认" };
  const values = listValues(request, data);
  return { en: `values ${values}`, zh: `数值 ${values}` };
}
