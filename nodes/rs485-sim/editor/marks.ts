// What the editor marks on a simulated input, since it knows the tag's kind before a deploy.
import type { Problem } from "../../../lib/base/fields";
import { actionOf, SIM_FIELDS } from "../../../lib/simulation/sim-settings";
import type { Values } from "../../editor";
import { conditionMarks, rowsOf } from "../../editor/conditions";
import { inputValueMarks, tagAt } from "../../editor/input-value";

export const INITIAL_PATHS = { tag: "tag", value: "initial" };

const NEEDS_RAMP = {
  en: "Conditions give true or false, which an analog input cannot be set to. Choose the action that ramps it, or remove them.",
  zh: "条件只能给出真或假，无法用于设置模拟量输入。请改用渐变动作，或删除这些条件。",
};

export const hasConditions = (values: Readonly<Values>): boolean => rowsOf(values, "conditions").length > 0;

export const takesInitial = (values: Readonly<Values>): boolean =>
  SIM_FIELDS.initial.only[1].some((action) => action === actionOf(values));

export function simMarks(values: Readonly<Values>): Problem[] {
  const setsNumber = actionOf(values) === "set" && tagAt(values, "tag")?.kind === "analog";
  return [
    ...(setsNumber && hasConditions(values) ? [{ path: "action", text: NEEDS_RAMP }] : []),
    ...(takesInitial(values) ? inputValueMarks(values, INITIAL_PATHS, SIM_FIELDS.initial) : []),
    ...conditionMarks(values, "conditions"),
  ];
}
