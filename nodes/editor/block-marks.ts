// What the editor marks on alarms, interlocks and other blocks, beyond the runtime's rules.
import { isBlank, toNumber, type Problem } from "../../lib/base/fields";
import { quote } from "../../lib/base/text";
import type { Tag } from "../../lib/flows/tags";
import { textOf, valueAt } from "../../lib/flows/values";
import { spanMark, type Comparison } from "../../lib/io/inputs/range-marks";
import { tagSpan } from "./module/spans";
import { RED, type Values } from "./red";
import { tagIndex } from "./tags";

/** What the name at `path` means: in a subflow, for each instance. A missing or ambiguous name is marked elsewhere. */
function tagsAt(values: Readonly<Values>, path: string): Tag[] {
  const index = tagIndex();
  const name = valueAt(values, path);
  return index.scopesOf(values).flatMap((scope) => index.only(name, scope) ?? []);
}

/** Judges a number that a tag is compared with. */
export function limitMark(tag: Tag, comparison: Comparison, limit: number): Omit<Problem, "path"> | undefined {
  const span = tagSpan(tag);
  return span && spanMark(tag.name, span, comparison, limit);
}

/** The same, for a tag and a limit among a node's values. */
export function limitMarks(values: Readonly<Values>, tagPath: string, comparison: Comparison, path: string): Problem[] {
  const limit = toNumber(valueAt(values, path));
  if (limit === undefined) return [];
  const marks = tagsAt(values, tagPath).flatMap((tag) => limitMark(tag, comparison, limit) ?? []);
  const worst = marks.find(({ warning }) => !warning) ?? marks[0];
  return worst ? [{ ...worst, path }] : [];
}

/** Another interlock that has the relay named at `path`. In a subflow, it may be the same node in another instance. */
export function ownerOfRelay(values: Readonly<Values>, path: string): Tag | undefined {
  const index = tagIndex();
  const name = valueAt(values, path);
  if (isBlank(name)) return undefined;
  for (const scope of index.scopesOf(values)) {
    const relay = index.only(name, scope)?.target;
    const owner = index.given.find(({ node, output, station }) => {
      const rival = station.id === scope.station.id ? node.id !== values.id : station.runs && scope.station.runs;
      return relay && output && rival && index.only(output.name, { station, reach: output.reach })?.target === relay;
    });
    if (owner) return owner;
  }
  return undefined;
}

/** Quoted, and with its station unless that is the tab of the node that `values` belong to. */
export function blockName({ name, output, station }: Tag, values: Readonly<Values>): string {
  const own = name || (output?.name ?? "");
  return quote(station.id === values.z ? own : `${station.name}/${own}`);
}

/** For a relay, such as a horn, that a block cannot switch while an interlock has it. */
export function takenRelayMarks(values: Readonly<Values>, path: string): Problem[] {
  const owner = ownerOfRelay(values, path);
  if (!owner) return [];
  const relay = quote(valueAt(values, path));
  const name = blockName(owner, values);
  const text = {
    en: `${relay} is the relay of the interlock ${name}, so nothing else can switch it. Pick a relay of its own.`,
    zh: `${relay} 是联锁 ${name} 的继电器，其他节点无法控制它。请另选一个继电器。`,
  };
  return [{ path, text }];
}

/** For a block that latches. */
export function resetMarks(values: Readonly<Values>): Problem[] {
  if (!isBlank(values.resetTag) || RED.nodes.getNodeLinks(textOf(values.id), 1).length > 0) return [];
  const text = {
    en:
      "Once it has latched, it can be reset only in the RS-485 sidebar or on an operator's page. " +
      'For a button, pick a tag under "Reset by", or wire in a node that sends msg.reset.',
    zh: "锁存后只能在 RS-485 侧边栏或操作员页面上复位。如需用按钮复位，请选择“复位标签”，或接入发送 msg.reset 的节点。",
  };
  return [{ path: "resetTag", text, warning: true }];
}
