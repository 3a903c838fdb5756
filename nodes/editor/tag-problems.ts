// Why a name in a node means no tag that it can use.
import { isBlank, isVariable, type Problem } from "../../lib/base/fields";
import { quote, type Text } from "../../lib/base/text";
import { textOf, valueAt } from "../../lib/flows/values";
import { whyMarked } from "../../lib/tags/changed";
import { fits, needText } from "../../lib/tags/tag";
import type { Values } from "./red";
import type { EditorScope, Tag, TagIndex, TagUse } from "./tag-index";

export const whereIs = ({ station, place }: Tag): string => `${station.name} · ${place}`;

function missing(index: TagIndex, name: string, scope: EditorScope): Text {
  const shown = quote(name);
  const [elsewhere] = index.find(name, { ...scope, reach: "plant" });
  if (!elsewhere)
    return {
      en: `There is no tag ${shown}. Pick one from the list, or give a channel this name.`,
      zh: `没有标签 ${shown}。请从列表中选择，或将某个通道命名为该名称。`,
    };
  const full = quote(`${elsewhere.station.name}/${elsewhere.name}`);
  return {
    en: `There is no tag ${shown} in this station. Pick one from the list, or write ${full} for that station's.`,
    zh: `本站没有标签 ${shown}。请从列表中选择；如需使用其他站的标签，请填写 ${full}。`,
  };
}

function complaint(index: TagIndex, name: string, kinds: TagUse["kinds"], scope: EditorScope): Text | undefined {
  const found = index.find(name, scope);
  const [tag] = found;
  const shown = quote(name);
  if (!tag) return whyMarked(name) ?? (index.mayKnowMore(scope, name) ? undefined : missing(index, name, scope));
  if (found.length > 1) {
    const places = found.slice(0, 3).map(whereIs);
    return {
      en: `The tag ${shown} is ambiguous: ${places.join(", ")}. Pick one from the list, or rename one of them.`,
      zh: `标签 ${shown} 有歧义：${places.join("、")}。请从列表中选择，或重命名其中之一。`,
    };
  }
  if (!kinds || fits(tag, kinds)) return undefined;
  const wanted = needText(kinds);
  return {
    en: `The tag ${shown} is of the wrong kind (${tag.kindWords.en}). Pick ${wanted.en}.`,
    zh: `标签 ${shown} 的类型不对（${tag.kindWords.zh}）。请选择${wanted.zh}。`,
  };
}

/** A blank tag is not judged here, since only the node knows whether it needs one. */
export function problemsWithTags(index: TagIndex, values: Readonly<Values>, uses: readonly TagUse[]): Problem[] {
  const scopes = index.scopesOf(values);
  return uses.flatMap(({ path, kinds }) => {
    const name = valueAt(values, path);
    if (isBlank(name) || isVariable(name)) return [];
    const complaints = scopes.flatMap((scope) => {
      const text = complaint(index, textOf(name), kinds, scope);
      return text ? { text, instance: quote(scope.station.name) } : [];
    });
    const [first] = complaints;
    if (!first) return [];
    const { text, instance } = first;
    if (complaints.length === scopes.length) return { path, text };
    return { path, text: { en: `In ${instance}: ${text.en}`, zh: `在 ${instance} 中：${text.zh}` } };
  });
}
