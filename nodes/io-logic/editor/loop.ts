// A loop of logic blocks alone has no defined value, and the runtime refuses it.
import type { Problem } from "../../../lib/base/fields";
import { LOOP_TEXT } from "../../../lib/control/blocks/logic/settings";
import { valueAt } from "../../../lib/flows/values";
import { tagIndex, type Tag, type Values } from "../../editor";
import { conditionTags } from "../../editor/conditions";
import type { EditorScope } from "../../editor/tag-index";

/** Marks each condition that leads back to the node itself. */
export function loopMarks(values: Readonly<Values>): Problem[] {
  const index = tagIndex();
  const logicNamed = (name: unknown, scope: EditorScope | undefined): Tag[] => {
    const found = name ? index.find(name, scope) : [];
    return found.length === 1 ? found.filter(({ kind }) => kind === "logic") : [];
  };
  const leadsBack = (path: string, scope: EditorScope): boolean => {
    const reached = new Map(logicNamed(valueAt(values, path), scope).map((tag) => [tag.target, tag]));
    for (const { node, station } of reached.values()) {
      if (node.id === values.id && station.id === scope.station.id) return true;
      for (const { name } of index.namesUsed(node))
        for (const next of logicNamed(name, index.scopesOf(node)[0])) reached.set(next.target, next);
    }
    return false;
  };
  return conditionTags(values, "conditions")
    .filter(({ path }) => index.scopesOf(values).some((scope) => leadsBack(path, scope)))
    .map(({ path }) => ({ path, text: LOOP_TEXT }));
}
