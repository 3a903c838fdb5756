import { languageOf, type Text } from "../../../lib/base/text";

export const LANGUAGE = languageOf(navigator.language);

export const say = (words: Text | string): string => (typeof words === "string" ? words : words[LANGUAGE]);

/** Words become text, never markup. */
export function make<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]> = {},
  ...contents: (Node | Text | string)[]
): HTMLElementTagNameMap[K] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...contents.map((content) => (content instanceof Node ? content : say(content))));
  return element;
}

/** Small words after others. The space lets them go to a line of their own. */
export const aside = (words: Text | string): (HTMLElement | string)[] => (words ? [" ", make("small", {}, words)] : []);

export function actionButton(action: string, label: Text, onclick: (event: MouseEvent) => void): HTMLButtonElement {
  const button = make("button", { type: "button", onclick }, label);
  button.dataset.action = action;
  return button;
}

/** Makes `wanted` the children of `parent`, and moves as few as it can, so that a button keeps its focus. */
export function arrange(parent: Element, wanted: readonly Element[]): void {
  const kept = new Set(wanted);
  for (const child of Array.from(parent.children)) if (!kept.has(child)) child.remove();
  let next = parent.firstElementChild;
  for (const element of wanted) {
    if (element === next) next = element.nextElementSibling;
    else parent.insertBefore(element, next);
  }
}

const TIME = new Intl.DateTimeFormat(navigator.language, {
  month: "short",
  day: "numeric",
  hourCycle: "h23",
  hour: "2-digit",
  minute: "2-digit",
  second: "2-digit",
});

export const timeElement = (time: number): HTMLElement =>
  make("time", { dateTime: new Date(time).toISOString() }, TIME.format(time));
