import { readFields, type ValuesOf } from "../../lib/base/fields";
import { BUS_DEFAULTS, BUS_FIELDS, GATEWAY_FIELDS, readBusSettings, SERIAL_FIELDS } from "../../lib/bus/settings";
import {
  defineNode,
  extensions,
  fold,
  nameRow,
  optionsOf,
  PARITY_WORDS,
  row,
  select,
  short,
  showWhen,
  tabs,
  textBox,
  textOf,
  tip,
  type Content,
  type Form,
  type Options,
  type Values,
  type Words,
} from "../editor";
import { deviceList } from "../editor/devices/device-list";
import { busMarks } from "./editor/marks";

const { transport, baudRate, parity, stopBits, timeoutMs, retries, gapMs } = BUS_FIELDS;

const TRANSPORTS = optionsOf(transport, {
  serial: { en: "serial port or USB adapter", zh: "串口或 USB 转换器" },
  "rtu-over-tcp": { en: "gateway, transparent (RTU over TCP)", zh: "网关，透明传输（RTU over TCP）" },
  "modbus-tcp": { en: "gateway, Modbus TCP", zh: "网关，Modbus TCP" },
  simulator: { en: "simulator (no hardware)", zh: "仿真器（无需硬件）" },
});
const BAUD_RATES: Options = [300, 600, 1200, 2400, 4800, 9600, 14400, 19200, 38400, 57600, 115200].map((rate) => [
  rate,
  String(rate),
]);
const PARITIES = optionsOf(parity, {
  auto: { en: "automatic: each model's own", zh: "自动：按各型号的设置" },
  ...PARITY_WORDS,
});
const STOP_BITS: Options = [
  ["", { en: "automatic: each device's own", zh: "自动：按各设备的设置" }],
  [1, "1"],
  [2, "2"],
];

const transportOf = (values: Readonly<Values>): ValuesOf<typeof BUS_FIELDS>["transport"] =>
  readFields(BUS_FIELDS, values, []).transport ?? BUS_DEFAULTS.transport;

function label(values: Readonly<Values>): Words {
  const kind = transportOf(values);
  if (kind === "simulator") return { en: "simulator", zh: "仿真器" };
  if (kind !== "serial") return `${textOf(values.host)}:${textOf(values.tcpPort)}`;
  return `${textOf(values.port)} ${textOf(values.baudRate) || BUS_DEFAULTS.baudRate}`.trim();
}

function timing(form: Form): HTMLElement {
  const automatic = { en: "automatic", zh: "自动" };
  const timeoutHint = { en: "Left blank, it is learned from each module.", zh: "留空时，根据各模块的应答自动确定。" };
  const retriesHint = {
    en:
      "At 2, the default, a module that has been answering gets extra tries for up to a second, to ride out noise. " +
      "Any other number gives none.",
    zh: "为默认值 2 时，此前应答正常的模块还会得到最长一秒的额外重试，以克服干扰。其他数值则没有额外重试。",
  };
  const gapHint = {
    en: "Raise it if a module misses requests that follow its neighbour's reply. It is never less than Modbus asks for.",
    zh: "若模块漏收紧跟在其他模块应答之后的请求，请增大该值。实际间隔不会小于 Modbus 的规定。",
  };
  return fold(
    [{ en: "Timing", zh: "时序" }],
    row(
      form,
      { label: timeoutMs.label, hint: timeoutHint },
      short(textBox(form, "timeoutMs", timeoutMs, automatic)),
      "ms",
    ),
    row(
      form,
      { label: retries.label, hint: retriesHint },
      short(textBox(form, "retries", retries, String(BUS_DEFAULTS.retries))),
    ),
    row(
      form,
      { label: gapMs.label, hint: gapHint },
      short(textBox(form, "gapMs", gapMs, String(BUS_DEFAULTS.gapMs))),
      "ms",
    ),
  );
}

function settings(form: Form): Content[] {
  const { port } = SERIAL_FIELDS;
  const { host, tcpPort } = GATEWAY_FIELDS;
  const serial = (): boolean => transportOf(form.values) === "serial";
  const simulated = (): boolean => transportOf(form.values) === "simulator";
  const gateway = (): boolean => !serial() && !simulated();
  const baudHint = (): Words | undefined =>
    gateway() ? { en: "As it is set in the gateway.", zh: "与网关中的设置一致。" } : undefined;
  const simulatorTip = {
    en: "Each module that your nodes name on this bus is simulated. Drive its inputs with a “simulate” node.",
    zh: "节点在此总线上使用的每个模块都会被仿真。可用“仿真”节点驱动其输入。",
  };
  return [
    nameRow(form),
    row(
      form,
      { label: transport.label, icon: "random" },
      select(form, "transport", transport, TRANSPORTS, BUS_DEFAULTS.transport),
    ),
    row(
      form,
      { label: port.label, icon: "usb", when: serial },
      textBox(form, "port", port, "/dev/ttyUSB0, COM3"),
      ...extensions.busPort.map((part) => part(form)),
    ),
    row(
      form,
      { label: host.label, icon: "globe", when: gateway },
      textBox(form, "host", host, { en: "name or IP address", zh: "主机名或 IP 地址" }),
    ),
    row(
      form,
      { label: tcpPort.label, icon: "plug", when: gateway },
      short(textBox(form, "tcpPort", tcpPort, { en: "such as 502", zh: "例如 502" })),
    ),
    row(
      form,
      { label: baudRate.label, icon: "tachometer", hint: baudHint },
      short(select(form, "baudRate", baudRate, BAUD_RATES, BUS_DEFAULTS.baudRate)),
    ),
    row(
      form,
      { label: parity.label, icon: "check-square-o" },
      select(form, "parity", parity, PARITIES, BUS_DEFAULTS.parity),
    ),
    row(form, { label: stopBits.label, icon: "step-forward" }, select(form, "stopBits", stopBits, STOP_BITS)),
    showWhen(form, tip(simulatorTip), simulated),
    timing(form),
    deviceList(form),
  ];
}

defineNode({
  type: "rs485-bus",
  config: true,
  paletteLabel: { en: "RS-485 bus", zh: "RS-485 总线" },
  defaults: { ...BUS_DEFAULTS, port: "", host: "", tcpPort: "", stopBits: "", timeoutMs: "", devices: {} },
  label,
  check: (values) => readBusSettings(values).problems,
  marks: busMarks,
  panel(form): Content[] {
    const content = settings(form);
    const more = extensions.busTabs.map((tab) => tab(form));
    return more.length === 0
      ? content
      : [tabs(form, [{ id: "settings", label: { en: "Settings", zh: "设置" }, content }, ...more])];
  },
});
