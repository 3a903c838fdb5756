// The tags that a cause may reach by a message. What a message does there is not known, so all behind it is in doubt.
import { addToGroup } from "../base/group-by";
import { isWritable } from "../devices/model";
import type { Deployed, FlowBlock, FlowTag, Placement } from "../flows";
import { covers } from "../tags/names";
import { channelsOf, writeNodes } from "./device-nodes";
import { label } from "./node-words";
import type { Network } from "./trace/network";
import { DIRECT, type Path } from "./trace/outcome";
import { readersAmong, type Traced } from "./trace/trace";
import type { Cause, Source, Unit } from "./trace/unit";
import type { Arrival, Wires } from "../flows/messages/wires";

/** A way by which a message comes to a tag. */
interface Link {
  readonly to: Source;
  readonly path: Path;
}

/** An alarm's second output sends the list of all alarms. */
const ALARM_OUTPUTS = { own: 0, list: 1 };

function pathOf({ at, from }: Arrival): Path {
  const sender = label(from);
  const receiver = label(at.node);
  const sent = { en: `what ${sender} sends to ${receiver}`, zh: `${sender} 发给 ${receiver} 的消息` };
  return { ...DIRECT, dependsOn: [sent] };
}

export class Messages {
  /** The tags that get rows for their messages' sake. A node that sends a whole device gives them to its named channels. */
  readonly senders = new Set<Source>();
  private readonly links = new Map<Source, Link[]>();
  /** By each node that takes messages, the tags that they act on. */
  private readonly receivers = new Map<Placement["node"], readonly FlowTag[]>();
  private readonly readersOf: (source: Source) => readonly Unit[];

  constructor(
    { blocks, devices }: Deployed,
    { units, owners, faults }: Network,
    private readonly wires: Wires,
  ) {
    this.readersOf = readersAmong(units);
    const relays = new Map<FlowBlock, FlowTag>([...owners].map(([relay, { block }]) => [block, relay]));
    const tagOf = (block: FlowBlock): FlowTag => relays.get(block) ?? block;
    const sound = blocks.filter((block) => !faults.has(block));
    for (const block of sound)
      if (block.declaration.commands.length > 0) this.receivers.set(block.node, [tagOf(block)]);
    for (const device of devices) {
      for (const writer of writeNodes(device))
        this.receivers.set(
          writer.node,
          channelsOf(writer, device).filter(({ channel }) => isWritable(channel)),
        );
    }

    const alarms = sound.filter(({ type }) => type === "io-alarm");
    for (const block of sound)
      this.connect(block, () => [tagOf(block)], block.type === "io-alarm" ? ALARM_OUTPUTS.own : undefined);
    for (const alarm of alarms)
      this.connect(alarm, () => alarms.filter(({ station }) => covers(alarm.scope, station)), ALARM_OUTPUTS.list);
    for (const device of devices) {
      for (const at of device.nodes) {
        const channels = this.receivers.get(at.node) ?? channelsOf(at, device);
        this.connect(at, () => channels);
      }
    }
  }

  /** Each tag that a message may act on after the cause, with the first message on the way there. */
  reach(cause: Cause, { outcomes }: Traced): ReadonlyMap<Source, Path> {
    const reached = new Map<Source, Path>();
    if (this.links.size === 0) return reached;
    const arrive = (to: Source, path: Path): void => {
      if (!reached.has(to)) reached.set(to, path);
    };
    const changed = [...outcomes].flatMap(([source, { changes }]) => (Object.keys(changes).length > 0 ? [source] : []));
    for (const source of "source" in cause ? [cause.source, ...changed] : changed)
      for (const { to, path } of this.links.get(source) ?? []) arrive(to, path);
    for (const [source, path] of reached) {
      for (const { tag } of this.readersOf(source)) arrive(tag, path);
      for (const { to } of this.links.get(source) ?? []) arrive(to, path);
    }
    return reached;
  }

  /** @param tagsOf those of whose changes the node tells */
  private connect(sender: Placement, tagsOf: () => readonly FlowTag[], output?: number): void {
    const arrivals = this.wires.arrivals(sender, ({ node }) => this.receivers.has(node), output);
    const links = arrivals.flatMap((arrival) =>
      (this.receivers.get(arrival.at.node) ?? []).map((to) => ({ to, path: pathOf(arrival) })),
    );
    if (links.length === 0) return;
    const tags = tagsOf();
    for (const tag of tags) {
      for (const link of links) addToGroup(this.links, tag, link);
      if (!("device" in tag) || tags.length === 1 || tag.settings.name) this.senders.add(tag);
    }
  }
}
