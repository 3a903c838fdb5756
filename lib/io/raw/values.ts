// Between the values of an `rs485-modbus` node and the requests and replies that carry them.
import { Fault } from "../../base/fault";
import { readFields, required, toNumber, type Problem } from "../../base/fields";
import { joinTexts, quote, type Text } from "../../base/text";
import { decode, encode, fits, inWordOrder, rangeOf } from "../../devices/codec";
import { bitAt } from "../../modbus/data";
import * as requests from "../../modbus/request";
import { parseState, STATE_WORDS } from "../outputs/commands";
import { isBitFunction, rawProblems, TARGET_FIELDS, widthOf, type RawSettings } from "./settings";

const READS = {
  1: requests.readCoils,
  2: requests.readDiscreteInputs,
  3: requests.readHoldingRegisters,
  4: requests.readInputRegisters,
};

export interface RawMessage {
  readonly payload?: unknown;
  readonly address?: unknown;
  readonly register?: unknown;
  readonly count?: unknown;
}

const refuse = (...texts: Text[]): Fault => new Fault("bad-command", joinTexts(texts));

function toBit(value: unknown): boolean {
  const on = parseState(value);
  if (on === undefined)
    throw refuse({
      en: `${quote(value)} is no state for a coil. Send ${STATE_WORDS.en}.`,
      zh: `${quote(value)} 不是线圈的有效状态。请发送 ${STATE_WORDS.zh}。`,
    });
  return on;
}

function toWords(value: unknown, { format, wordOrder }: RawSettings): number[] {
  const number = toNumber(value) ?? NaN;
  if (fits(format, number)) return encode(inWordOrder(format, wordOrder), number);
  const range = rangeOf(format);
  if (!range) {
    throw refuse({
      en: `${quote(value)} is no ${format}. Send a number, such as 1.5.`,
      zh: `${quote(value)} 不是有效的 ${format}。请发送数字，例如 1.5。`,
    });
  }
  const [least, most] = range;
  throw refuse({
    en: `${quote(value)} is no ${format}. Send a whole number from ${least} to ${most}.`,
    zh: `${quote(value)} 不是有效的 ${format}。请发送 ${least} 到 ${most} 之间的整数。`,
  });
}

/**
 * What the panel leaves blank comes from the message.
 * @throws Fault `bad-command`
 */
export function rawRequest(settings: RawSettings, message: RawMessage): { address: number; request: requests.Request } {
  const { fn } = settings;
  const values: readonly unknown[] | undefined =
    fn <= 4 ? undefined : Array.isArray(message.payload) ? message.payload : [message.payload];
  const problems: Problem[] = [];
  const given = {
    address: settings.address ?? message.address,
    register: settings.register ?? message.register,
    count: settings.count ?? (values ? undefined : message.count),
  };
  const fields = {
    ...TARGET_FIELDS,
    address: required(TARGET_FIELDS.address),
    register: required(TARGET_FIELDS.register),
  };
  const {
    address = 0,
    register = 0,
    count = values?.length ?? 1,
  } = readFields(fields, given, problems, { path: "", name: "" });
  if (problems[0])
    throw refuse(problems[0].text, {
      en: `Give it in the panel, or as msg.${problems[0].path}.`,
      zh: `请在面板中填写，或通过 msg.${problems[0].path} 给出。`,
    });
  if (values && (values.length !== count || count === 0)) {
    throw refuse({
      en: `The payload has ${values.length} values. Send ${count || "at least 1"}.`,
      zh: `payload 中有 ${values.length} 个数值。请发送${count ? ` ${count} 个` : "至少 1 个"}。`,
    });
  }
  const [problem] = rawProblems({ ...settings, address, register, count });
  if (problem) throw refuse(problem.text);
  return { address, request: build(settings, register, count, Array.from(values ?? [])) };
}

function build(settings: RawSettings, register: number, count: number, values: readonly unknown[]): requests.Request {
  const { fn } = settings;
  if (fn === 5) return requests.writeCoil(register, toBit(values[0]));
  if (fn === 15) return requests.writeCoils(register, values.map(toBit));
  if (fn === 6) return requests.writeRegister(register, toWords(values[0], settings)[0] ?? 0);
  if (fn === 16)
    return requests.writeRegisters(
      register,
      values.flatMap((value) => toWords(value, settings)),
    );
  return READS[fn](register, count * widthOf(settings));
}

function tooLarge(register: number): Fault {
  return new Fault("bad-setting", {
    en:
      `The value at register ${register} is beyond ±${Number.MAX_SAFE_INTEGER}, and would be rounded. ` +
      "Check the format and the word order, or read it as two 32-bit values.",
    zh:
      `寄存器 ${register} 的数值超出 ±${Number.MAX_SAFE_INTEGER}，无法精确表示。` +
      "请检查数据格式和字序，或将其作为两个 32 位数值读取。",
  });
}

/**
 * One value for a count of 1, and otherwise an array. A float that is no number is `null`.
 * @throws Fault for an integer that a message cannot hold exactly
 */
export function rawPayload(settings: RawSettings, request: requests.Request, data: Uint8Array): unknown {
  const { fn, format, wordOrder } = settings;
  const encoding = inWordOrder(format, wordOrder);
  const width = widthOf(settings);
  const valueAt = (index: number): boolean | number | null => {
    if (isBitFunction(fn)) return bitAt(data, index);
    const value = decode(encoding, data, index * width);
    if (Number.isNaN(value) && rangeOf(format)) throw tooLarge(request.start + index * width);
    return Number.isFinite(value) ? value : null;
  };
  const values = Array.from({ length: request.count / width }, (_, index) => valueAt(index));
  return values.length === 1 ? values[0] : values;
}
