import { DIAGNOSTICS_DEFAULTS, DIAGNOSTICS_FIELDS, readDiagnosticsSettings } from "../../lib/bus/diagnostics-settings";
import { busRow, checkbox, defineNode, nameRow, row, short, textBox } from "../editor";

const { intervalMs, trace } = DIAGNOSTICS_FIELDS;

defineNode({
  type: "rs485-diagnostics",
  paletteLabel: { en: "diagnostics", zh: "总线诊断" },
  defaults: { bus: "", ...DIAGNOSTICS_DEFAULTS },
  input: { en: "send now", zh: "立即发送" },
  outputs: [{ en: "the bus's counters", zh: "总线计数" }],
  label(node) {
    const seconds = (intervalMs.parse(node.intervalMs) ?? 0) / 1000;
    return seconds
      ? { en: `bus counters every ${seconds} s`, zh: `总线计数（每 ${seconds} 秒）` }
      : { en: "bus counters", zh: "总线计数" };
  },
  check: (values) => readDiagnosticsSettings(values).problems,
  panel: (form) => [
    nameRow(form),
    busRow(form),
    row(
      form,
      {
        label: intervalMs.label,
        icon: "repeat",
        hint: { en: "With 0, it sends only when a message arrives.", zh: "为 0 时，仅在收到消息时发送。" },
      },
      short(textBox(form, "intervalMs", intervalMs, String(DIAGNOSTICS_DEFAULTS.intervalMs))),
      "ms",
    ),
    row(form, {}, checkbox(form, "trace", trace, trace.label)),
  ],
});
