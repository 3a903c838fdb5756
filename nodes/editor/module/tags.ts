// The tags that a module's node gives.
import { isBlank } from "../../../lib/base/fields";
import { modelTitle } from "../../../lib/base/model-title";
import type { Model } from "../../../lib/devices/model";
import { settingsOfChannel } from "../../../lib/flows/meaning";
import { terminalIn, terminalsOf } from "../../../lib/flows/terminals";
import { textOf, valueAt, variablesIn } from "../../../lib/flows/values";
import { say } from "../language";
import { withRecord } from "../records";
import type { EditorNode } from "../red";
import type { GivenTag } from "../tags";
import { moduleIn } from "./check";
import { moduleKey } from "./siblings";
import { channelSpan } from "./spans";

export const moduleName = (model: Model, node: EditorNode): string =>
  say(modelTitle(model.name)) + (isBlank(node.address) ? "" : ` #${textOf(node.address)}`);

const KIND_WORDS = {
  input: { en: "input", zh: "开关量输入" },
  relay: { en: "relay", zh: "继电器" },
  analog: { en: "analog input", zh: "模拟量输入" },
};

/** Only the runtime can read a point that holds a variable. */
export const hasUnknownTags = (model: Model, node: EditorNode): boolean =>
  model.describe !== undefined && variablesIn(withRecord(model, node).points).length > 0;

/** A channel with no name is given too, since another node may name it. */
export function tagsOf(ofNode: Model, node: EditorNode): GivenTag[] {
  const values = withRecord(ofNode, node);
  const { model, settings } = moduleIn(ofNode, values);
  const terminals = terminalsOf(model);
  const module = moduleKey(node, node) ?? node.id;
  const place = moduleName(model, node);
  const own = model.channels.map((channel) => {
    const { id, kind } = channel;
    const given = settings.channels[id];
    return {
      name: model.describe ? (given?.name ?? id) : textOf(valueAt(values, `channels.${id}.name`)).trim(),
      kind,
      kindWords: KIND_WORDS[kind],
      unit: model.describe ? given?.unit : undefined,
      type: kind === "analog" ? ("number" as const) : ("boolean" as const),
      target: `${module} ${terminals.get(id)}`,
      place: `${place} ${terminals.get(id)}`,
      node,
      channel: id,
      terminals,
      terminal: terminalIn(model, channel),
      settings: settingsOfChannel(channel, given),
      span: () => channelSpan(ofNode, node, id),
    };
  });
  const nodeName = textOf(node.name).trim();
  return [...own, ...(nodeName ? own.map((tag) => ({ ...tag, name: `${nodeName}/${tag.channel}` })) : [])];
}
