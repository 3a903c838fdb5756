// One running setpoint: its value, and the controls that set it.
import { isBlank } from "../../../lib/base/fields";
import { joinTexts, quote, verbatim, type Text } from "../../../lib/base/text";
import type { TagReport } from "../../../lib/control/blocks/tag/message-tag";
import { valueText } from "../../../lib/control/engine/value-report";
import { el, row, short, type Content, type Form } from "../../editor";
import { call, mayWrite } from "../../setup/editor/api";
import { action, confirmed, input, Note, redraw, setText } from "../../setup/editor/parts";

const PRESENT = { en: "Present value", zh: "当前值" };
const NEW_VALUE = { en: "New value", zh: "新数值" };
const SET = { en: "Set", zh: "设定" };
const WAS_SET = {
  en: "It has been set, so “Starts at” no longer changes it.",
  zh: "它已被设定过，修改“初始值”不再改变它。",
};
const PRESS_SET = { en: "Only Set changes it. Done does not.", zh: "只有点击“设定”才会改变它，点击“完成”不会。" };
const AT_ONCE = {
  en: "That may start or stop something at once. It needs no deploy, and the panel's Cancel does not take it back.",
  zh: "这可能立即使设备启动或停止。无需部署，面板的“取消”也不会撤销它。",
};

/** In a subflow, its instance tells it from the others. */
const titleOf = ({ name, station }: TagReport): string =>
  station.tab === undefined ? name : `${station.name}/${name}`;

function explanation({ value, reason, setpoint }: TagReport): Text {
  const parts = [...(value === null || setpoint?.isInitial ? [reason] : []), ...(setpoint?.isInitial ? [] : [WAS_SET])];
  return joinTexts(parts, " · ");
}

export class SetpointView {
  readonly element = el("div", "rs485-setpoint");
  private readonly value = el("b", "rs485-wrapped");
  private readonly hint = el("div", "rs485-hint");
  private readonly note = new Note();

  /** @param changed asks for the value to be fetched again */
  constructor(
    private readonly form: Form,
    private readonly changed: () => void,
  ) {}

  show(report: TagReport): void {
    const { station, setpoint, unit } = report;
    redraw(this.element, [titleOf(report), setpoint?.kind, unit], () => {
      const label = station.tab === undefined ? PRESENT : station.name;
      const present = row(this.form, { label, icon: "bullseye" }, this.value);
      const hint = setpoint?.kind === "number" ? PRESS_SET : undefined;
      present.append(this.hint);
      return [
        present,
        row(this.form, { label: NEW_VALUE, icon: "pencil", hint }, ...this.controls(report)),
        this.note.element,
      ];
    });
    setText(this.value, valueText(report));
    setText(this.hint, explanation(report));
  }

  private controls(report: TagReport): Content[] {
    const { setpoint, unit } = report;
    if (setpoint?.kind === "boolean") {
      return [true, false].map((value) => {
        const words = valueText({ value });
        const label = { en: `Set to ${words.en}`, zh: `设为${words.zh}` };
        return action({ name: `set-${value}`, label }, this.note, () => this.set(report, value, words));
      });
    }
    const box = short(input("text", "setpoint", NEW_VALUE));
    box.disabled = !mayWrite();
    const button = action({ name: "set", label: SET }, this.note, async () => {
      if (isBlank(box.value)) return box.focus();
      await this.set(report, box.value, verbatim(`${box.value} ${unit ?? ""}`.trim()));
    });
    return [box, unit, button];
  }

  /** The server judges the value, by the range that is deployed. */
  private async set(report: TagReport, value: string | boolean, words: Text): Promise<void> {
    const title = quote(titleOf(report) || report.id);
    const question = { en: `Set ${title} to ${words.en}?`, zh: `要将 ${title} 设为 ${words.zh} 吗？` };
    if (!(await confirmed([question, AT_ONCE], SET))) return;
    await call("POST", `blocks/${encodeURIComponent(report.id)}/value`, { value }).finally(this.changed);
  }
}
