// The message of a `send` step: one of those that its tag takes, or any as JSON.
import { anyNumber, isBlank } from "../../../../lib/base/fields";
import { STEP_FIELDS } from "../../../../lib/testing/settings";
import { el, textBox, type Form, type Options } from "../../../editor";
import { boundList } from "../../../editor/controls";
import { timeBox } from "../time-box";
import { offerOf, offersFor, receiverAt, type Offer } from "./offers";

const { msg, value, ms } = STEP_FIELDS;

const JSON_CHOICE = "json";
const CHOOSE = { en: "choose a command", zh: "请选择命令" };
const AS_JSON = { en: "a message as JSON", zh: "JSON 消息" };

function amountBox(form: Form, path: string, { amount }: Offer): HTMLElement[] {
  if (!amount) return [];
  const at = `${path}.${amount.path}`;
  return [amount.kind === "time" ? timeBox(form, at, ms) : textBox(form, at, anyNumber(value.label))];
}

export function messageControls(form: Form, row: string): HTMLElement[] {
  const path = `${row}.msg`;
  const offers = (): readonly Offer[] => offersFor(receiverAt(form.values, row));
  /** What the user has last chosen. The message alone does not say so while its amount or its JSON is being typed. */
  let chosen = "";
  let chosenFor = form.get(`${row}.tag`);

  const choice = (): string => {
    if (form.get(`${row}.tag`) !== chosenFor) chosen = "";
    chosenFor = form.get(`${row}.tag`);
    const stored = form.get(path);
    if (chosen === JSON_CHOICE || isBlank(stored)) return chosen;
    const known = offers();
    const offer = offerOf(known, stored);
    chosen = offer ? String(known.indexOf(offer)) : JSON_CHOICE;
    return chosen;
  };
  const options = (): Options => [
    ...(choice() === "" ? ([["", CHOOSE]] as const) : []),
    ...offers().map(({ words }, index) => [String(index), words] as const),
    [JSON_CHOICE, AS_JSON],
  ];
  const store = (option: unknown): void => {
    chosen = String(option);
    const offer = offers()[Number(chosen)];
    form.set(path, offer ? structuredClone(offer.msg) : form.get(path));
  };

  const list = boundList(form, path, msg, { options, shown: choice, store });
  list.classList.add("rs485-command");
  const more = el("div", "rs485-controls");
  let drawn: string | undefined;
  form.watch(more, () => {
    const now = choice();
    const offer = now === "" ? undefined : offers()[Number(now)];
    const kind = now === JSON_CHOICE ? now : offer?.amount?.path;
    more.hidden = kind === undefined;
    more.className = `rs485-controls ${now === JSON_CHOICE ? "rs485-whole-line" : "rs485-step-value"}`;
    // A reason that concerns the message marks the first control that has its path.
    list.dataset.path = now === JSON_CHOICE ? "" : path;
    if (kind === drawn) return;
    drawn = kind;
    if (now === JSON_CHOICE) more.replaceChildren(textBox(form, path, msg, '{"payload": true}'));
    else more.replaceChildren(...(offer ? amountBox(form, path, offer) : []));
  });
  return [list, more];
}
