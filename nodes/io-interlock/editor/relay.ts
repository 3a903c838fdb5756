// What the editor knows of an interlock's relay.
import type { Text } from "../../../lib/base/text";
import type { Model } from "../../../lib/devices/model";
import { fateUnder } from "../../../lib/devices/relay-fate";
import type { ModuleSettings } from "../../../lib/io/device/settings";
import { findTags, type Values } from "../../editor";
import { moduleIn } from "../../editor/module/check";
import { inForce } from "../../editor/module/siblings";
import { modelOf } from "../../editor/records";

export function moduleOfRelay(
  values: Readonly<Values>,
): { model: Model; settings: ModuleSettings; id: string; target: string } | undefined {
  const [tag, other] = findTags(values.output, values);
  const model = tag && modelOf(tag.node);
  if (!model || other || tag?.kind !== "relay" || !tag.channel) return undefined;
  return { ...moduleIn(model, inForce(model, tag.node, tag.node)), id: tag.channel, target: tag.target };
}

export function ifComputerDies(values: Readonly<Values>): Text | undefined {
  const relay = moduleOfRelay(values);
  const channel = relay?.model.channels.find(({ id }) => id === relay.id);
  if (!relay || !channel) return undefined;
  const { model, settings } = relay;
  if (model.description)
    return {
      en: "If the computer dies, a relay that is on stays on, unless the device has a timeout of its own.",
      zh: "如果计算机死机，已接通的继电器保持接通，除非设备自身设有通讯超时。",
    };
  const fate = fateUnder(channel, settings);
  if (!("onTimeout" in channel.stored) || (settings.watchdogMs && settings.channels[channel.id]?.onTimeout === "off"))
    return fate;
  return {
    en: `${fate.en} To have it go off, use the Timeout tab of the ${model.name}'s node.`,
    zh: `${fate.zh}如需自动断开，请在 ${model.name} 节点的“通讯超时”页中设置。`,
  };
}
