import { LOGIC } from "../../../lib/control/blocks/logic/declaration";
import { LOGIC_FIELDS } from "../../../lib/control/blocks/logic/settings";
import {
  defineBlock,
  reachRow,
  row,
  select,
  tabs,
  type Content,
  type Form,
  type Options,
  type Values,
} from "../../editor";
import { conditionMarks, conditionsEditor, rowPaths } from "../../editor/conditions";
import { durationRow } from "../../editor/control";

const { rule, onDelayMs, offDelayMs } = LOGIC_FIELDS;

/** "At least" is offered for the numbers that differ from "any" and "all", and for the one that is stored. */
function rulesOf(values: Readonly<Values>): Options {
  const counts = new Set(
    rowPaths(values, "conditions")
      .map((_, index) => index)
      .slice(2),
  );
  const stored = rule.parse(values.rule);
  if (typeof stored === "number") counts.add(stored);
  return [
    ["all", { en: "all conditions hold (AND)", zh: "所有条件都满足（与）" }],
    ["any", { en: "any condition holds (OR)", zh: "任一条件满足（或）" }],
    ...[...counts].map((count) => [count, { en: `at least ${count} hold`, zh: `至少 ${count} 个条件满足` }] as const),
  ];
}

function conditionsTab(form: Form): Content[] {
  return [
    row(
      form,
      { label: rule.label, icon: "check" },
      select(form, "rule", rule, () => rulesOf(form.values)),
    ),
    conditionsEditor(form, { key: "conditions" }),
  ];
}

function delaysTab(form: Form): Content[] {
  return [
    durationRow(form, "onDelayMs", onDelayMs, {
      hint: { en: "The conditions must hold this long without a break.", zh: "条件必须持续满足这么长时间。" },
    }),
    durationRow(form, "offDelayMs", offDelayMs, {
      hint: {
        en: "It stays true this much longer, as for a run-on. An unknown result is never delayed.",
        zh: "条件不再满足后继续为真这么长时间，可用于延时停机。未知的结果不会被延时。",
      },
    }),
    reachRow(form),
  ];
}

defineBlock(LOGIC, {
  marks: (values) => conditionMarks(values, "conditions"),
  panel: (form) => [
    tabs(form, [
      { id: "conditions", label: { en: "Conditions", zh: "条件" }, content: conditionsTab(form) },
      { id: "delays", label: { en: "Delays", zh: "延时" }, content: delaysTab(form) },
    ]),
  ],
});
