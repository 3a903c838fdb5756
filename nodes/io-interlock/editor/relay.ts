// What the editor knows of an interlock's relay.
import type { Text } from "../../../lib/base/text";
import { fateUnder } from "../../../lib/devices/relay-fate";
import { isChannel, type FlowChannel } from "../../../lib/flows";
import { findTags, type Values } from "../../editor";

export function relayOf(values: Readonly<Values>): FlowChannel | undefined {
  const [tag, other] = findTags(values.output, values);
  return tag?.kind === "relay" && !other && isChannel(tag.of) ? tag.of : undefined;
}

export function ifComputerDies(values: Readonly<Values>): Text | undefined {
  const relay = relayOf(values);
  if (!relay) return undefined;
  const { channel, device } = relay;
  const { model, entered: settings } = device;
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
