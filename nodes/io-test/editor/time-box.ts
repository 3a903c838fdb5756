// A time as a number and a unit. It is stored in ms.
import { DAY_MS, isBlank, isVariable, toNumber } from "../../../lib/base/fields";
import type { Text } from "../../../lib/base/text";
import type { Setting } from "../../../lib/tags/settings";
import { el, say, textOf, type Form } from "../../editor";

const SECOND_MS = 1000;

const UNITS: readonly (readonly [ms: number, words: Text])[] = [
  [1, { en: "ms", zh: "毫秒" }],
  [SECOND_MS, { en: "s", zh: "秒" }],
  [60_000, { en: "min", zh: "分钟" }],
  [3_600_000, { en: "h", zh: "小时" }],
  [DAY_MS, { en: "days", zh: "天" }],
];

/** The largest unit of which it is a whole number. 1500 ms is 1.5 s all the same. */
function unitFor(ms: number | undefined): number {
  if (!ms) return SECOND_MS;
  const [whole = 1] = UNITS.findLast(([unit]) => ms % unit === 0) ?? [];
  return whole === 1 && ms > SECOND_MS ? SECOND_MS : whole;
}

/** Another unit keeps the number, so 6 and then "h" is six hours. Text that is no number is stored as it was typed. */
export function timeBox(form: Form, path: string, field: Pick<Setting<number>, "label" | "leftOut">): HTMLElement {
  const amount = Object.assign(el("input"), { type: "text", autocomplete: "off", ariaLabel: say(field.label) });
  amount.dataset.path = path;
  const unit = el("select", "", ...UNITS.map(([ms, words]) => new Option(say(words), String(ms))));
  unit.ariaLabel = say({ en: `${field.label.en}: unit`, zh: `${field.label.zh}：单位` });
  unit.dataset.unitOf = path;

  let shown: unknown;
  const show = (): void => {
    shown = form.get(path);
    const ms = isBlank(shown) ? field.leftOut : toNumber(shown);
    const unitMs = isVariable(shown) ? 1 : unitFor(ms);
    unit.value = String(unitMs);
    amount.value = isBlank(shown) || ms === undefined ? textOf(shown) : String(ms / unitMs);
  };
  const store = (): void => {
    const number = toNumber(amount.value);
    if (isVariable(amount.value)) unit.value = "1";
    shown = number === undefined ? amount.value : Math.round(number * Number(unit.value));
    form.set(path, shown);
  };
  amount.addEventListener("input", store);
  unit.addEventListener("change", store);
  show();
  return form.watch(el("div", "rs485-time", amount, unit), () => {
    const stored = form.get(path);
    const isShown = isBlank(stored) ? isBlank(shown) : stored === shown;
    if (!isShown) show();
    const { leftOut } = field;
    amount.placeholder = leftOut === undefined ? "" : String(Number((leftOut / Number(unit.value)).toPrecision(2)));
  });
}
