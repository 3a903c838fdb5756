// What the editor knows of an interlock's relay.
import type { Text } from "../../../lib/base/text";
import type { ModuleSettings } from "../../../lib/io/settings";
import { MODELS } from "../../../lib/models";
import type { Model } from "../../../lib/models/model";
import { findTags } from "../../editor";
import { settingsOf } from "../../editor/module/check";
import { inForce } from "../../editor/module/siblings";

export function moduleOfRelay(name: unknown): { model: Model; settings: ModuleSettings; id: string; target: string } | undefined {
  const [tag, other] = findTags(name);
  const model = MODELS.find(({ nodeType }) => nodeType === tag?.node.type);
  if (!model || other || tag?.kind !== "relay" || !tag.channel) return undefined;
  return { model, settings: settingsOf(model, inForce(model, tag.node, tag.node)), id: tag.channel, target: tag.target };
}

export function ifComputerDies(name: unknown): Text | undefined {
  const relay = moduleOfRelay(name);
  if (!relay) return undefined;
  const { model, settings: { watchdogMs, channels }, id } = relay;
  const { onTimeout, pulseMs } = channels[id] ?? {};
  if (pulseMs) return { en: `This relay drops by itself after ${pulseMs} ms, also if the computer dies.`, zh: `该继电器在 ${pulseMs} ms 后自动断开，计算机死机时也是如此。` };
  if (!model.stored.watchdogMs) {
    return { en: `If the computer dies, this relay stays on: the ${model.name} has no timeout.`, zh: `如果计算机死机，该继电器会保持接通：${model.name} 没有通讯超时功能。` };
  }
  if (watchdogMs && onTimeout === "off") return { en: `If the computer dies, this relay goes off after ${watchdogMs} ms.`, zh: `如果计算机死机，该继电器会在 ${watchdogMs} ms 后断开。` };
  const state = watchdogMs === 0 || (onTimeout && onTimeout !== "off") ? { en: "stays on", zh: "会保持接通" } : { en: "may stay on", zh: "可能保持接通" };
  return {
    en: `If the computer dies, this relay ${state.en}. To have it go off, use the Timeout tab of the ${model.name}'s node.`,
    zh: `如果计算机死机，该继电器${state.zh}。如需自动断开，请在 ${model.name} 节点的“通讯超时”页中设置。`,
  };
}
