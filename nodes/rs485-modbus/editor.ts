import { isBlank, readFields } from "../../lib/base/fields";
import type { Text } from "../../lib/base/text";
import { modelOf } from "../../lib/devices";
import {
  broadcastReadProblem,
  isBitFunction,
  RAW_DEFAULTS,
  RAW_FIELDS,
  readRawSettings,
  widthOf,
  type RawSettings,
} from "../../lib/io/raw/settings";
import type { FunctionCode } from "../../lib/modbus/request";
import {
  busRow,
  defineNode,
  flowNodes,
  isEnabled,
  nameRow,
  optionsOf,
  PARITY_WORDS,
  RED,
  row,
  say,
  select,
  short,
  textBox,
  textOf,
  warning,
  WORD_ORDER_WORDS,
  type Form,
  type Options,
  type Values,
  type Words,
} from "../editor";

const { address, register, count, fn, format, wordOrder, parity } = RAW_FIELDS;

const FUNCTIONS: Readonly<Record<FunctionCode, Text>> = {
  1: { en: "read coils", zh: "读线圈" },
  2: { en: "read discrete inputs", zh: "读离散输入" },
  3: { en: "read holding registers", zh: "读保持寄存器" },
  4: { en: "read input registers", zh: "读输入寄存器" },
  5: { en: "write a coil", zh: "写单个线圈" },
  6: { en: "write a register", zh: "写单个寄存器" },
  15: { en: "write coils", zh: "写多个线圈" },
  16: { en: "write registers", zh: "写多个寄存器" },
};
const FUNCTION_OPTIONS: Options = Object.entries(FUNCTIONS).map(([code, words]) => [
  Number(code),
  `${code} · ${say(words)}`,
]);
const FORMATS = optionsOf(format, {
  uint16: { en: "16-bit integer, unsigned", zh: "16 位无符号整数" },
  int16: { en: "16-bit integer, signed", zh: "16 位有符号整数" },
  uint32: { en: "32-bit integer, unsigned", zh: "32 位无符号整数" },
  int32: { en: "32-bit integer, signed", zh: "32 位有符号整数" },
  uint64: { en: "64-bit integer, unsigned", zh: "64 位无符号整数" },
  int64: { en: "64-bit integer, signed", zh: "64 位有符号整数" },
  float32: { en: "32-bit float", zh: "32 位浮点数" },
  float64: { en: "64-bit float", zh: "64 位浮点数" },
});
const PARITIES: Options = [["", { en: "as the bus", zh: "与总线相同" }], ...optionsOf(parity, PARITY_WORDS)];

const settingsOf = (values: Readonly<Values>): RawSettings => ({
  ...RAW_DEFAULTS,
  ...readFields(RAW_FIELDS, values, []),
});

function label(values: Readonly<Values>): Words {
  if (isBlank(values.address) && isBlank(values.register)) return `Modbus ${say(FUNCTIONS[settingsOf(values).fn])}`;
  return [
    isBlank(values.address) ? "" : `#${textOf(values.address)}`,
    say(FUNCTIONS[settingsOf(values).fn]),
    textOf(values.register),
  ]
    .join(" ")
    .trim();
}

/** The runtime refuses these writes; this says so before the deploy. */
function refusal(form: Form): Text | undefined {
  const settings = settingsOf(form.values);
  if (settings.fn <= 4 || settings.address === undefined) return undefined;
  const modules = flowNodes().filter((node) => isEnabled(node) && node.bus === form.values.bus && modelOf(node));
  // Whether a described device refuses it depends on its relays, which the runtime judges.
  if (settings.address === 0 && modules.some(({ type }) => type !== "rs485-device")) {
    return {
      en: "A broadcast would reach this bus's I/O modules too, so it is refused. Write to one address.",
      zh: "广播也会到达此总线上的 I/O 模块，因此会被拒绝。请写入单个地址。",
    };
  }
  if (!modules.some((node) => address.parse(node.address) === settings.address)) return undefined;
  return {
    en: "A module node drives this address, so the write is refused. Switch its relays with that node.",
    zh: "该地址由模块节点控制，因此写入会被拒绝。请用该模块节点控制其继电器。",
  };
}

defineNode({
  type: "rs485-modbus",
  paletteLabel: "Modbus",
  defaults: { bus: "", address: "", register: "", count: "", parity: "", ...RAW_DEFAULTS },
  input: { en: "read now, or values to write", zh: "立即读取，或要写入的数值" },
  outputs: [{ en: "result", zh: "结果" }],
  label,
  check(values) {
    const problem = broadcastReadProblem(settingsOf(values), RED.nodes.node(textOf(values.bus))?.transport);
    return readRawSettings(values).problems ?? (problem && [problem]);
  },
  panel(form) {
    const current = (): RawSettings => settingsOf(form.values);
    const registerHint = {
      en: "Counted from 0, as on the wire: 40001 in a manual is 0.",
      zh: "与报文一致，从 0 开始：手册中的 40001 即为 0。",
    };
    const countHint = (): Words | undefined =>
      widthOf(current()) > 1
        ? {
            en: `Of values. Each takes ${widthOf(current())} registers.`,
            zh: `指数值的个数，每个数值占 ${widthOf(current())} 个寄存器。`,
          }
        : undefined;
    const noCount = (): Words =>
      current().fn <= 4
        ? { en: "msg.count, or 1", zh: "msg.count 或 1" }
        : { en: "as the payload", zh: "与 payload 相同" };
    return [
      nameRow(form),
      busRow(form),
      row(form, { label: address.label, icon: "map-marker" }, short(textBox(form, "address", address, "msg.address"))),
      row(form, { label: fn.label, icon: "tasks" }, select(form, "fn", fn, FUNCTION_OPTIONS, RAW_DEFAULTS.fn)),
      warning(form, () => refusal(form)),
      row(
        form,
        { label: register.label, icon: "hashtag", hint: registerHint },
        short(textBox(form, "register", register, "msg.register")),
      ),
      row(
        form,
        { label: count.label, icon: "list-ol", hint: countHint },
        short(textBox(form, "count", count, noCount)),
      ),
      row(
        form,
        { label: format.label, icon: "calculator", when: () => !isBitFunction(current().fn) },
        select(form, "format", format, FORMATS, RAW_DEFAULTS.format),
      ),
      row(
        form,
        { label: wordOrder.label, icon: "exchange", when: () => widthOf(current()) > 1 },
        select(form, "wordOrder", wordOrder, optionsOf(wordOrder, WORD_ORDER_WORDS), RAW_DEFAULTS.wordOrder),
      ),
      row(form, { label: parity.label, icon: "check-square-o" }, select(form, "parity", parity, PARITIES)),
    ];
  },
});
