// Which channels a device's node reads or writes.
import type { FlowChannel, FlowDevice, Placement } from "../flows";
import { textOf } from "../flows/values";
import { findChannel, NODE_FIELDS } from "../io/device/settings";

export const writeNodes = ({ nodes }: FlowDevice): Placement[] =>
  nodes.filter(({ node }) => NODE_FIELDS.action.parse(node.action) === "write");

/** The one that it names, or else all. */
export function channelsOf({ node }: Placement, { model, settings, channels }: FlowDevice): readonly FlowChannel[] {
  const name = textOf(node.channel).trim();
  if (name === "") return channels;
  const named = findChannel(model, settings, name);
  return channels.filter(({ channel }) => channel === named);
}
