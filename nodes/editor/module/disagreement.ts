// Finds what contradicts a node's settings: its module's record, or a node on any tab or in any instance.
import type { Placement } from "../../../lib/flows";
import { moduleKey } from "../../../lib/flows/devices";
import { isRecord, type Problem } from "../../../lib/base/fields";
import { quote, type Text } from "../../../lib/base/text";
import type { Model } from "../../../lib/devices/model";
import { hasAny, sharedValues } from "../../../lib/flows/device-values";
import { sameValue, textOf, valueAt } from "../../../lib/flows/values";
import { readModuleSettings } from "../../../lib/io/device/settings";
import { deviceAt } from "../records";
import { isEnabled, type EditorNode, type Values } from "../red";
import { tagIndex } from "../tags";

interface Holder {
  readonly values: Readonly<Values>;
  readonly where: Text;
}

function differingPath(a: unknown, b: unknown, path: readonly string[] = []): string | undefined {
  if (Array.isArray(a) && Array.isArray(b)) {
    const index = (a.length < b.length ? b : a).findIndex((_, at) => !sameValue(a[at], b[at]));
    return index < 0
      ? undefined
      : (differingPath(a[index], b[index], [...path, `${index}`]) ?? [...path, index].join("."));
  }
  if (!isRecord(a) || !isRecord(b))
    return a === undefined || b === undefined || sameValue(a, b) ? undefined : path.join(".");
  return Object.keys(a)
    .map((key) => differingPath(a[key], b[key], [...path, key]))
    .find((found) => found !== undefined);
}

function holderAt(model: Model, { node, station }: Placement): Holder {
  const label = quote(
    textOf(node.name).trim() || `${model.name} #${textOf(node.address)} ${textOf(node.channel)}`.trim(),
  );
  const name = quote(station.name);
  const where =
    station.id === station.flow
      ? { en: `in ${label} on the tab ${name}`, zh: `在流程 ${name} 的 ${label} 中` }
      : { en: `in ${label} of the instance ${name}`, zh: `在实例 ${name} 的 ${label} 中` };
  return { values: node, where };
}

function contradiction(model: Model, a: Holder, b: Holder): Problem | undefined {
  const [ours, theirs] = [a, b].map(({ values }) => readModuleSettings(model, values, []));
  const path = differingPath(ours, theirs);
  if (path === undefined) return undefined;
  const one = quote(valueAt(ours, path));
  const other = quote(valueAt(theirs, path));
  const setting = path.replace(/^(channels|device)\./, "");
  const text = {
    en: `The settings of this module disagree: ${setting} is ${one} ${a.where.en} and ${other} ${b.where.en}.`,
    zh: `该模块的设置冲突：${setting} ${a.where.zh}为 ${one}，${b.where.zh}为 ${other}。`,
  };
  return { path, text };
}

const IN_RECORD = { en: "in the module's settings on the bus", zh: "在总线保存的模块设置中" };

/** The first setting on which two holders for this node's module disagree, as they are saved. */
export function disagreement(model: Model, node: EditorNode): Problem | undefined {
  if (!isEnabled(node)) return undefined;
  const index = tagIndex();
  for (const own of index.placementsOf(node.id)) {
    const key = moduleKey(own.node, own.node);
    if (key === undefined) continue;
    const others = index.placements.filter(
      (at) =>
        at !== own &&
        at.node.type === node.type &&
        at.node.bus === own.node.bus &&
        at.station.runs &&
        !at.source.d &&
        moduleKey(at.node, at.node) === key,
    );
    const holders = [own, ...others]
      .filter((at) => hasAny(sharedValues(model, [at.node])))
      .map((at) => holderAt(model, at));
    const record = { values: deviceAt(model, own.node).record ?? {}, where: IN_RECORD };
    const here = holders[0]?.values === own.node ? holders[0] : undefined;
    for (const holder of holders) {
      const found = (here && contradiction(model, here, holder)) ?? contradiction(model, record, holder);
      if (found) return found;
    }
  }
  return undefined;
}
