// What the editor marks on a simulated input, since it knows the tag's kind before a deploy.
import type { Problem } from "../../../lib/base/fields";
import { actionOf, readSimSettings, SIM_FIELDS, whyNoConditions } from "../../../lib/simulation/sim-settings";
import type { Values } from "../../editor";
import { conditionMarks, rowsOf } from "../../editor/conditions";
import { inputValueMarks, tagAt } from "../../editor/input-value";

export const INITIAL_PATHS = { tag: "tag", value: "initial" };

export const hasConditions = (values: Readonly<Values>): boolean => rowsOf(values, "conditions").length > 0;

export const takesInitial = (values: Readonly<Values>): boolean =>
  SIM_FIELDS.initial.only[1].some((action) => action === actionOf(values));

export function simMarks(values: Readonly<Values>): Problem[] {
  const { settings } = readSimSettings(values);
  const misfit = settings && whyNoConditions(settings, tagAt(values, "tag")?.kind ?? "");
  return [
    ...(misfit ? [{ path: "action", text: misfit.text }] : []),
    ...(takesInitial(values) ? inputValueMarks(values, INITIAL_PATHS, SIM_FIELDS.initial) : []),
    ...conditionMarks(values, "conditions"),
  ];
}
