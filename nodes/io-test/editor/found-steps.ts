// What can be done with the steps that a search has found.
import type { Config } from "../../../lib/tags/settings";
import { el, say, textOf, type Form } from "../../editor";
import { isLocked } from "../../editor/red";
import { action, bar, Note } from "../../setup/editor/parts";
import { addTestUnder } from "./new-test";
import { storedTest } from "./stored";

const SAVE = { name: "save-found", icon: "plus", label: { en: "Save as a new test", zh: "另存为新测试" } };
const TAKE = {
  name: "take-found",
  icon: "level-down",
  label: { en: "Use as this test's steps", zh: "用作本测试的步骤" },
};

function nameFor({ values }: Form): string {
  const name = textOf(values.name).trim();
  return say(name ? { en: `${name} (found)`, zh: `${name}（搜索所得）` } : { en: "Found by a search", zh: "搜索所得" });
}

export function foundStepsOffers(form: Form, steps: readonly Config[]): HTMLElement {
  const note = new Note();
  const save = action(SAVE, note, () => {
    const name = nameFor(form);
    addTestUnder(form.node, { ...storedTest(form.values), name, steps });
    save.disabled = true;
    note.show(
      { en: `"${name}" is on the canvas, under this test.`, zh: `“${name}”已添加到画布上，位于本测试下方。` },
      "good",
    );
  });
  if (isLocked(form.node)) save.disabled = true;
  const take = action(TAKE, note, () => form.set("steps", structuredClone(steps)));
  return el("div", "rs485-found-offers", bar(save, take), note.element);
}
