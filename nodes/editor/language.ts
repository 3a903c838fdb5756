import { languageOf, type Text } from "../../lib/base/text";
import { RED } from "./red";

/** A plain string reads the same in every language: a name, a number, a unit. */
export type Words = Text | string;

/** The words in the editor's language. */
export function say(words: Words): string {
  return typeof words === "string" ? words : words[languageOf(RED.i18n.lang())];
}
