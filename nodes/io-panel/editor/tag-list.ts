// The tags that come first on the page, or are left off it.
import { button, checkbox, el, icon, table, tagPicker, type Content, type Form, type Values } from "../../editor";
import { LISTED_TAG_FIELDS } from "../../../lib/panel/settings";

const rowsOf = ({ tags }: Readonly<Values>): readonly unknown[] => (Array.isArray(tags) ? tags : []);

function moveButton(form: Form, from: number, step: -1 | 1): HTMLElement {
  const to = from + step;
  const move = (): void => {
    const rows = rowsOf(form.values);
    form.set("tags", rows.with(from, rows[to]).with(to, rows[from]));
    // The focus goes with the row, so that the same key moves it further.
    form.root.querySelectorAll<HTMLElement>(`[data-action="${action}"]`)[to]?.focus();
  };
  const [action, title] = step < 0 ? ["up", { en: "Move up", zh: "上移" }] : ["down", { en: "Move down", zh: "下移" }];
  const element = button([icon(`arrow-${action}`)], move, title);
  element.dataset.action = action;
  element.disabled = to < 0 || to >= rowsOf(form.values).length;
  return element;
}

function rowsTable(form: Form): HTMLElement {
  const { tag, hide } = LISTED_TAG_FIELDS;
  const lines = rowsOf(form.values).map((_, index): Content[] => [
    tagPicker(form, `tags.${index}.tag`, tag),
    checkbox(form, `tags.${index}.hide`, hide),
    moveButton(form, index, -1),
    moveButton(form, index, 1),
    button([icon("times")], () => form.set("tags", rowsOf(form.values).toSpliced(index, 1)), {
      en: "Remove from this list",
      zh: "从列表中删除",
    }),
  ]);
  return table("minmax(0, 1fr) 40px 40px 40px 40px", [tag.label, hide.label, "", "", ""], lines);
}

export function tagList(form: Form): HTMLElement {
  const rows = el("div");
  const add = button([icon("plus"), { en: "Add a tag", zh: "添加标签" }], () =>
    form.set("tags", [...rowsOf(form.values), { tag: "" }]),
  );
  Object.assign(add.dataset, { path: "tags", action: "add" });
  let count: number | undefined;
  form.watch(rows, () => {
    const { length } = rowsOf(form.values);
    if (length !== count) rows.replaceChildren(...(length > 0 ? [rowsTable(form)] : []));
    count = length;
  });
  return el("div", "form-row", rows, el("div", "rs485-line", el("div", "", add)));
}
