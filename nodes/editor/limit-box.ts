// A value that is a number or the name of a tag, such as a limit.
import { toNumber, type Field } from "../../lib/base/fields";
import { valueAt } from "../../lib/flows/values";
import { NUMBERS } from "../../lib/tags/tag";
import type { Form } from "./form";
import type { Words } from "./language";
import type { Values } from "./red";
import type { TagUse } from "./tag-index";
import { tagPicker } from "./tag-picker";

const NUMBER_OR_TAG = { en: "number or tag", zh: "数字或标签" };

/** A box in which a number is typed, or a tag is picked. List its path in the node's `tags` with `limitTags`. */
export function limitBox(
  form: Form,
  path: string,
  field: Field<unknown>,
  placeholder: Words = NUMBER_OR_TAG,
): HTMLElement {
  return tagPicker(form, path, field, { kinds: NUMBERS, placeholder });
}

/** Those of the paths that hold no number, and so name a tag. */
export function limitTags(values: Readonly<Values>, ...paths: string[]): TagUse[] {
  return paths
    .filter((path) => toNumber(valueAt(values, path)) === undefined)
    .map((path) => ({ path, kinds: NUMBERS }));
}
