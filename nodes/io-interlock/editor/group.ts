// Who is in an interlock's group. A misspelt group would interlock nothing.
import { isBlank, isVariable, type Problem } from "../../../lib/base/fields";
import { quote, type Text } from "../../../lib/base/text";
import { scopeOf, type FlowScope, type Placement } from "../../../lib/flows/placements";
import { isPage } from "../../../lib/flows/tag-uses";
import { meet, tagKey } from "../../../lib/tags/names";
import { textOf, type Values } from "../../editor";
import { tagIndex } from "../../editor/tags";

/** The other members of its group. One whose group only the runtime knows may be among them. */
function fellowsOf(values: Readonly<Values>, scope: FlowScope): Placement[] {
  const index = tagIndex();
  const placements = index.placements.filter(({ node }) => !isPage(node));
  const here = ({ station }: Placement): boolean => station.id === scope.station.id;
  const itself = (placed: Placement): boolean => placed.source.id === values.id && here(placed);
  const saved = placements.find(itself);
  const group = saved && saved.source.group === values.group ? saved.node.group : values.group;
  return placements.filter((other) => {
    const { node, station } = other;
    const alike = tagKey(textOf(node.group)) === tagKey(textOf(group)) || [group, node.group].some(isVariable);
    const runs = !node.d && (station.runs || here(other));
    return !isBlank(node.group) && alike && runs && !itself(other) && meet(scope, scopeOf(other));
  });
}

export function groupHint(values: Readonly<Values>): Text | undefined {
  const [scope] = tagIndex().scopesOf(values);
  if (isBlank(values.group) || !scope)
    return {
      en: "Of the interlocks with one group name, only one is on at a time.",
      zh: "组名相同的联锁中，同一时间只有一个接通。",
    };
  const names = fellowsOf(values, scope)
    .filter(({ node }) => !isVariable(node.group))
    .map(({ node, station }) => {
      const name = textOf(node.name) || textOf(node.output);
      return station.id === scope.station.id ? name : `${station.name}/${name}`;
    });
  if (names.length === 0) return undefined;
  return { en: `Never on together with: ${names.join(", ")}.`, zh: `不会与以下联锁同时接通：${names.join("、")}。` };
}

export function groupMarks(values: Readonly<Values>): Problem[] {
  if (isBlank(values.group)) return [];
  const scopes = tagIndex().scopesOf(values);
  if (scopes.every((scope) => fellowsOf(values, scope).length > 0)) return [];
  const shown = quote(values.group);
  const text = {
    en:
      `No other interlock is in the group ${shown}, so it holds nothing off. ` +
      "Check its spelling and the reach, or clear it.",
    zh: `互锁组 ${shown} 中没有其他联锁，因此不起互锁作用。请检查拼写和作用范围，或将其清空。`,
  };
  return [{ path: "group", text, warning: true }];
}
