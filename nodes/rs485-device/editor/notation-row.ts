// The choice of a notation, and what the panel says when it changes.
import { isRecord } from "../../../lib/base/fields";
import type { Text } from "../../../lib/base/text";
import { valueAt } from "../../../lib/flows/values";
import { POINT_FIELDS } from "../../../lib/io/device/description-settings";
import { button, el, liveText, optionsOf, row, select, showWhen, type Content, type Form } from "../../editor";
import { rowsIn } from "./description";
import { NOTATION, type Notation } from "../../../lib/io/device/notation";
import { notationOf, shownRegister, storedPlace } from "./notation";

export const NOTATION_OPTIONS = optionsOf(NOTATION, {
  "0-based": { en: "from 0, as on the wire", zh: "从 0 开始（协议地址）" },
  "1-based": { en: "from 1", zh: "从 1 开始" },
  "40001": { en: "as 30001 and 40001", zh: "30001、40001（PLC 地址）" },
  hex: { en: "in hex, from 0x0000", zh: "十六进制，从 0x0000 开始" },
});

const hasRegister = (point: unknown): boolean => POINT_FIELDS.register.parse(valueAt(point, "register")) !== undefined;

/** A new device must have a notation before its first point. */
export const needsNotation = (form: Form): boolean => rowsIn(form.values).length === 0 && !form.values.notation;

export function notationParts(form: Form): Content[] {
  const options = (): typeof NOTATION_OPTIONS => {
    if (form.values.notation) return NOTATION_OPTIONS;
    if (needsNotation(form)) return [["", { en: "choose…", zh: "请选择…" }], ...NOTATION_OPTIONS];
    return NOTATION_OPTIONS.map(([value, words]) => [value === "0-based" ? "" : value, words]);
  };
  const list = select(form, "notation", NOTATION, options);

  /** The notation that the user has just left, until a point changes. */
  let left: { readonly notation: Notation; readonly points: unknown } | undefined;
  const earlier = (): Notation | undefined =>
    left && left.points === form.values.points && left.notation !== notationOf(form.values) ? left.notation : undefined;
  const holder = el("div", "rs485-controls rs485-notation", list);
  // It captures, so that it runs before the new notation is stored.
  holder.addEventListener(
    "change",
    () => (left = { notation: earlier() ?? notationOf(form.values), points: form.values.points }),
    { capture: true },
  );

  const text = liveText(form, "", () => {
    const was = earlier();
    const point = rowsIn(form.values).find(hasRegister);
    if (!was || !point) return undefined;
    const before = shownRegister(point, was);
    const after = shownRegister(point, notationOf(form.values));
    return {
      en: `The points read the same registers as before. Only their numbers are rewritten: ${before} is now ${after}.`,
      zh: `各点读取的寄存器不变，只是写法变了：${before} 现在写作 ${after}。`,
    };
  });
  const keepTyped = (): void => {
    const was = earlier() ?? "0-based";
    const notation = notationOf(form.values);
    const retyped = (point: unknown): unknown =>
      isRecord(point) && hasRegister(point) ? { ...point, ...storedPlace(shownRegister(point, was), notation) } : point;
    form.set("points", rowsIn(form.values).map(retyped));
  };
  const keep = button([{ en: "Keep the numbers instead", zh: "改为保留原数字" }], keepTyped);
  keep.dataset.action = "keep-numbers";
  // Only a plain number can have been typed under the wrong notation.
  showWhen(form, keep, () => earlier() === "0-based" || earlier() === "1-based");
  const hint = (): Text | undefined =>
    needsNotation(form)
      ? {
          en: "Choose first how the datasheet numbers its first register. Then type each number as it is printed.",
          zh: "请先选择手册中第一个寄存器的写法，然后照手册原样输入各地址。",
        }
      : undefined;
  return [
    row(form, { label: NOTATION.label, icon: "book", hint }, holder),
    showWhen(
      form,
      el("div", "rs485-warning rs485-choice", text, keep),
      () => earlier() !== undefined && rowsIn(form.values).some(hasRegister),
    ),
  ];
}
