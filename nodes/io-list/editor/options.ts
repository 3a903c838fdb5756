// Controls of a window, which belong to no node.
import { el, say, type Options, type Words } from "../../editor";

export interface Tick {
  readonly element: HTMLLabelElement;
  readonly box: HTMLInputElement;
}

export function tick(name: string, caption: Words, checked = false): Tick {
  const box = Object.assign(el("input"), { type: "checkbox", name, checked });
  return { element: el("label", "rs485-check", box, caption), box };
}

export function choiceOf(name: string, options: Options, chosen: string): HTMLSelectElement {
  const list = el("select", "", ...options.map(([value, words]) => new Option(say(words), String(value))));
  return Object.assign(list, { name, value: chosen });
}

export function optionRow(label: Words, control: HTMLElement): HTMLElement {
  if (control instanceof HTMLSelectElement) control.ariaLabel = say(label);
  return el("div", "form-row rs485-row", el("label", "", label), el("div", "rs485-controls", control));
}
