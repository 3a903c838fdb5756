import { el, say, type Words } from "../../editor";

/** A labelled list that belongs to no node, and whose options may be objects. */
export class Chooser<T> {
  readonly element: HTMLElement;
  private readonly select = el("select");

  constructor(name: string, label: Words) {
    this.select.name = name;
    this.element = el("label", "", el("span", "", label), this.select);
  }

  offer(options: readonly (readonly [T, Words])[], chosen: T, picked: (value: T) => void): void {
    const { select } = this;
    select.replaceChildren(...options.map(([, words]) => new Option(say(words))));
    select.selectedIndex = options.findIndex(([value]) => value === chosen);
    select.onchange = () => {
      const option = options[select.selectedIndex];
      if (option) picked(option[0]);
    };
  }
}
