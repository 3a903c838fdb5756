import type { Setting } from "../../lib/tags/settings";
import type { Form } from "./form";
import type { Words } from "./language";
import { tagPicker } from "./tag-picker";

const NUMBER_OR_TAG = { en: "number or tag", zh: "数字或标签" };

/** A box in which a number is typed, or a tag is picked. */
export function limitBox(form: Form, path: string, field: Setting, placeholder: Words = NUMBER_OR_TAG): HTMLElement {
  return tagPicker(form, path, field, { placeholder });
}
