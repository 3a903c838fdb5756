// What the canvas shows of a node that has no name. Several may drive one input, so it says when each acts.
import { joinTexts, verbatim, type Text } from "../../../lib/base/text";
import type { Condition } from "../../../lib/control/engine/condition-settings";
import { SIM_FIELDS } from "../../../lib/simulation/sim-settings";
import { readSettings } from "../../../lib/tags/settings";
import { textOf, type EditorNode } from "../../editor";
import { ACTIONS } from "./words";

function conditionText({ tag, test, limit }: Condition): Text {
  if (test === "above") return verbatim(`${tag} > ${limit}`);
  if (test === "below") return verbatim(`${tag} < ${limit}`);
  return test === "false" ? { en: `not ${tag}`, zh: `非 ${tag}` } : verbatim(tag);
}

export function simLabel(node: EditorNode): Text {
  const { action, conditions, initial } = readSettings(SIM_FIELDS, node, []);
  const deed = joinTexts([ACTIONS[action].verb, verbatim(textOf(node.tag).trim() || "msg.topic")]);
  const [first, second] = conditions;
  if (first) {
    const { en, zh } = conditionText(first);
    const more = second ? " …" : "";
    return { en: `${deed.en} when ${en}${more}`, zh: `${deed.zh}（当 ${zh}${more}）` };
  }
  return initial === undefined
    ? deed
    : { en: `${deed.en}, at first ${initial}`, zh: `${deed.zh}（初始为 ${initial}）` };
}
