// What the lines of a live diagram mean.
import { valueText } from "../../../lib/control/engine/value-report";
import { shape } from "../../../lib/base/markup";
import { el, type Words } from "../../editor";
import type { State } from "./value-words";

function entry(state: State, words: Words, isHeld = false): HTMLElement {
  const paths = ["halo", "wire"].map((name) => shape("path", { class: name, d: "M0 6H26" }));
  const line = shape("g", { class: isHeld ? "line held" : "line", "data-state": state }, paths);
  const element = el("span");
  element.innerHTML = shape("svg", { class: "rs485-diagram", width: 26, height: 12 }, line).source;
  element.append(el("span", "", words));
  return element;
}

export function legend(): HTMLElement {
  return el(
    "div",
    "rs485-diagram-legend",
    entry("true", valueText({ value: true })),
    entry("false", valueText({ value: false })),
    entry("unknown", valueText({ value: null })),
    entry("false", { en: "holds a relay off", zh: "使继电器保持断开" }, true),
  );
}
