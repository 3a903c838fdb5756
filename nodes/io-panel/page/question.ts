// The dialog that asks before a command, and says why one failed.
import { joinTexts, verbatim, type Text } from "../../../lib/base/text";
import type { Offer } from "../protocol";
import { actionButton, make, say } from "./dom";
import { numberBox } from "./number-box";

export const CANCEL = { en: "Cancel", zh: "取消" };
const CLOSE = { en: "Close", zh: "关闭" };

function controlOf({ choices, number }: Offer): { element: HTMLElement; value(): number | string } | undefined {
  if (choices) {
    const select = make(
      "select",
      {},
      ...choices.map(({ value, label }) => make("option", { value: `${value}` }, label)),
    );
    return { element: select, value: () => Number(select.value) };
  }
  return number && numberBox(number);
}

export class Dialog {
  readonly element = make("dialog");
  /** What it asks about now, and why the last try failed. */
  subject: { readonly key: string; readonly action: string; readonly fault?: Text } | undefined;

  constructor() {
    this.element.addEventListener("close", () => {
      if (!this.element.open) this.subject = undefined;
    });
  }

  /** @param send resolves with why the command failed, if it did */
  ask(key: string, offer: Offer, question: Text, send: (value?: number | string) => Promise<Text | undefined>): void {
    const control = controlOf(offer);
    const problem = make("p", { className: "problem", role: "alert" });
    const confirm = make("button", { type: "submit" }, offer.answer ?? offer.label);
    const cancel = actionButton("cancel", CANCEL, () => this.close());
    confirm.dataset.action = "confirm";
    cancel.autofocus = !offer.number;
    const buttons = make("div", { className: "buttons" }, cancel, confirm);
    const form = make("form", {}, make("p", {}, question), ...(control ? [control.element] : []), problem, buttons);
    const subject = { key, action: offer.action };
    form.onsubmit = (event): void => {
      event.preventDefault();
      confirm.disabled = true;
      // The command itself may end the offer, and its answer must still be seen.
      this.subject = undefined;
      void send(control?.value()).then((fault) => {
        if (!this.element.open || !form.isConnected) return fault && this.tell(offer.label, fault);
        if (!fault) return this.close();
        problem.textContent = say(fault);
        confirm.disabled = false;
        this.subject = { ...subject, fault };
      });
    };
    this.open(form, subject);
  }

  /** Says why a command failed. */
  tell(what: Text | string, fault: Text): void {
    const text = joinTexts([verbatim(say(what)), fault], ": ");
    const close = actionButton("close", CLOSE, () => this.close());
    const problem = make("p", { className: "problem", role: "alert" }, text);
    this.open(make("form", {}, problem, make("div", { className: "buttons" }, close)));
  }

  close(): void {
    this.subject = undefined;
    this.element.close();
  }

  open(form: HTMLElement, subject?: Dialog["subject"]): void {
    this.element.replaceChildren(form);
    this.subject = subject;
    if (!this.element.open && this.element.isConnected) this.element.showModal();
  }
}
