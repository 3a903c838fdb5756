import { isByTerminal, type Tag } from "../../lib/flows/tags";
import { tagKey } from "../../lib/tags/names";
import type { Setting } from "../../lib/tags/settings";
import { fits, type TagNeed } from "../../lib/tags/tag";
import { textBox } from "./controls";
import { button, el, icon } from "./dom";
import { extensions } from "./extensions";
import type { Form } from "./form";
import { say, type Words } from "./language";
import { RED, type RedMenu } from "./red";
import { whereIs } from "./tag-problems";
import { findTags, tagIndex } from "./tags";

export interface TagPickerOptions {
  /** The kinds to list. Left out, those that the setting accepts, or all if that depends on other settings. */
  readonly kinds?: () => TagNeed;
  readonly placeholder?: Words;
}

const NO_TAGS = {
  en: "No such tags yet. Name a module node, or its channels.",
  zh: "暂无此类标签。请先为模块节点或其通道命名。",
};

/** The most that the list shows. Typing narrows it. */
const MOST_LISTED = 200;

/** Each thing once: the station's own first, and named channels on top. Half a name narrows the list. */
function listed(form: Form, kinds: TagNeed | undefined, typed: string): { name: string; tag: Tag }[] {
  const index = tagIndex();
  const [scope] = index.scopesOf(form.values);
  if (!scope) return [];
  const isForeign = ({ station }: Tag): boolean => station.id !== scope.station.id;
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  const sorted = index
    .tags(scope.station)
    .filter((tag) => tag.node.id !== form.node.id && (!kinds || fits(tag, kinds)))
    .sort(
      (a, b) =>
        Number(isForeign(a)) - Number(isForeign(b)) ||
        compare(a.station.name, b.station.name) ||
        Number(isByTerminal(a)) - Number(isByTerminal(b)) ||
        compare(a.name, b.name),
    );
  const seen = new Set<string>();
  const distinct = sorted
    .filter(({ target }) => !seen.has(target) && seen.add(target))
    .map((tag) => ({ tag, name: isForeign(tag) ? `${tag.station.name}/${tag.name}` : tag.name }));
  const matching = distinct.filter(({ name }) => tagKey(name).includes(tagKey(typed)));
  return (matching.length > 0 && index.find(typed, scope).length === 0 ? matching : distinct).slice(0, MOST_LISTED);
}

/** A box in which a tag is typed, or picked from a list. The node's declaration makes the panel mark a bad one. */
export function tagPicker(
  form: Form,
  path: string,
  field: Setting,
  { kinds, placeholder }: TagPickerOptions = {},
): HTMLElement {
  const input = textBox(form, path, field, placeholder);
  const accepts = field.tag?.accepts;
  const fixed = typeof accepts === "function" ? undefined : accepts;
  let menu: RedMenu | undefined;
  const open = (): void => {
    if (menu) return;
    const options = listed(form, kinds?.() ?? fixed, input.value).map(({ name, tag }) => ({
      label: $(
        el(
          "div",
          "rs485-tag-option",
          el("span", "", name),
          el("small", "", [say(tag.words), tag.unit, say(whereIs(tag))].filter(Boolean).join(" · ")),
        ),
      ),
      // Where a number will do, the name "2" would be read as one.
      onselect: () => form.set(path, typeof field.parse(name) === "number" ? `${tag.station.name}/${name}` : name),
    }));
    menu = RED.popover.menu({
      options: options.length > 0 ? options : [{ label: $(el("small", "", NO_TAGS)), onselect: () => input.focus() }],
      width: Math.max(picker.offsetWidth, 320),
      maxHeight: 300,
      onclose: () => (menu = undefined),
    });
    menu.show({ target: $(picker) });
  };
  const picker = el(
    "div",
    "rs485-tag-picker",
    input,
    ...extensions.besideTag.map((beside) => beside(form, path, field)),
    button([icon("caret-down")], open, { en: "Pick a tag", zh: "选择标签" }),
  );
  input.addEventListener("keydown", ({ key }) => key === "ArrowDown" && open());
  input.addEventListener("input", () => menu?.hide());
  form.closed.on(() => menu?.hide());
  return form.watch(picker, () => (input.title = findTags(input.value, form.values).map(whereIs).map(say).join(", ")));
}
