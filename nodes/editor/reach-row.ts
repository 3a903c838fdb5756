import { REACH, REACH_DEFAULTS, readReach } from "../../lib/tags/names";
import { optionsOf, select } from "./controls";
import type { Form } from "./form";
import { row } from "./layout";

const OPTIONS = optionsOf(REACH, {
  station: { en: "this station", zh: "本站" },
  plant: { en: "the whole plant", zh: "全厂" },
});

const HINTS = {
  station: {
    en: "Names, groups and buttons stay on this tab or subflow instance. North/level names a tag on the tab North.",
    zh: "名称、互锁组和按钮仅作用于本流程页或子流程实例。North/level 表示流程页 North 中的标签。",
  },
  plant: {
    en: "A name that this station lacks is looked for in all others. Groups and buttons cover them too.",
    zh: "本流程页或子流程实例中没有的名称，将在其他各站中查找。互锁组和按钮也作用于其他各站。",
  },
};

/** For the last tab of each node that takes tags. */
export function reachRow(form: Form, hints = HINTS): HTMLElement {
  return row(
    form,
    { label: REACH.label, icon: "sitemap", hint: () => hints[readReach(form.values, [])] },
    select(form, "reach", REACH, OPTIONS, REACH_DEFAULTS.leftOut),
  );
}
