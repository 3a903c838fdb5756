// The names in inject and change nodes that an edit has left behind. They are not ours to change, so the user is told.
// A text counts as a name only where its message reaches a node that takes it for one.
import { joinTexts, quote, type Text } from "../../base/text";
import { modelOf } from "../../devices";
import type { FlowNode } from "../node";
import type { FlowScope } from "../placements";
import type { TagIndex } from "../tag-index";
import { declaredSettings } from "../tag-uses";
import { placeOf, type Tag } from "../tags";
import { textOf } from "../values";
import { leftBy, setBy, without, type FixedMessage } from "./fixed";
import { readerOf, type NameInMessage } from "./readers";
import { Wiring, type Stop } from "./wiring";

interface Arrival extends Stop {
  readonly message: FixedMessage;
}

interface StaleName extends NameInMessage {
  readonly receiver: FlowNode;
  readonly was: Tag;
  /** What it finds in its place. */
  readonly now?: Tag;
}

/** A module or a block passes a message on with its own state as the payload. */
const passedOn = ({ node, message }: Arrival): FixedMessage =>
  modelOf(node) || declaredSettings(node.type) ? without(message, ["payload"]) : leftBy(node, message);

/** Every node that the sender's message reaches, with what is left of it there. */
function arrivalsFrom(sender: FlowNode, wiring: Wiring): Arrival[] {
  const arrivals = new Map<string, Arrival>();
  const send = (from: Stop, message: FixedMessage): void => {
    for (const stop of message.length > 0 ? wiring.after(from) : []) {
      const key = JSON.stringify([stop.node.id, stop.inside.map(({ id }) => id), message.map(({ keys }) => keys)]);
      if (!arrivals.has(key)) arrivals.set(key, { ...stop, message });
    }
  };
  send({ node: sender, inside: [] }, setBy(sender));
  for (const arrival of arrivals.values()) send(arrival, passedOn(arrival));
  return [...arrivals.values()];
}

/** A channel stays the same when its node gets another address, and a point when it gets another register. */
const isSame = (a: Tag, b: Tag): boolean =>
  a.target === b.target || (a.node.id === b.node.id && a.channel === b.channel);

/** Those in which the message arrives. A node that the edit has added or moved knew no name before. */
function scopesAt({ node, inside }: Stop, before: TagIndex, after: TagIndex): FlowScope[] {
  const instance = inside.map(({ id }) => id).join("-");
  const isIn = (index: TagIndex, id: string): boolean =>
    index.placementsOf(node.id).some(({ station }) => station.id === id);
  return after
    .scopesOf(node)
    .filter(({ station }) => station.id === station.flow || station.id.endsWith(instance))
    .filter(({ station }) => isIn(before, station.id) === isIn(after, station.id));
}

function staleAt(arrival: Arrival, before: TagIndex, after: TagIndex): StaleName[] {
  const { node: receiver, message } = arrival;
  const reader = readerOf(receiver);
  if (!reader) return [];
  return reader.namesIn(message).flatMap((named) =>
    scopesAt(arrival, before, after).flatMap((scope) => {
      const earlier = reader.find(before, named.name, scope);
      const found = reader.find(after, named.name, scope);
      const was = earlier.find((tag) => !found.some((other) => isSame(tag, other)));
      const now = found.find((tag) => !earlier.some((other) => isSame(tag, other)));
      return was ? { ...named, receiver, was, now } : [];
    }),
  );
}

function staleText(sender: FlowNode, flow: FlowNode | undefined, stale: StaleName, after: TagIndex): Text {
  const { property, receiver, was, now } = stale;
  const own = textOf(sender.name).trim();
  const to = quote(textOf(receiver.name).trim() || receiver.type);
  const tab = quote(textOf(flow?.label ?? flow?.name));
  const who = own
    ? { en: `The ${sender.type} node ${quote(own)} in ${tab}`, zh: `${tab} 中的 ${sender.type} 节点 ${quote(own)} ` }
    : { en: `An unnamed ${sender.type} node in ${tab}`, zh: `${tab} 中一个未命名的 ${sender.type} 节点` };
  const name = quote(stale.name);
  const sends = {
    en: `${who.en} still sends ${name} in msg.${property} to ${to}.`,
    zh: `${who.zh}仍在 msg.${property} 中向 ${to} 发送 ${name}。`,
  };
  const renamed = after.at(was.target)?.name;
  const isRenamed = renamed && renamed !== was.name;
  const lost = isRenamed
    ? { en: `That tag is now called ${quote(renamed)}.`, zh: `该标签现已更名为 ${quote(renamed)}。` }
    : { en: "That name no longer finds its tag.", zh: "该名称已找不到原来的标签。" };
  const place = now && placeOf(now.of);
  const taken = place ? [{ en: `${name} now means ${place.en}.`, zh: `${name} 现在指 ${place.zh}。` }] : [];
  return joinTexts([sends, lost, ...taken, { en: "Change it in that node.", zh: "请在该节点中修改。" }]);
}

const namesOf = ({ given }: TagIndex): string =>
  JSON.stringify(given.map(({ name, target, station }) => [name, target, station.id, station.name]));

/**
 * One line for each name in each node.
 * @param flowsNow the flows after the edit, with their wires. It is called only if the edit has changed some name.
 */
export function staleNamesInMessages(before: TagIndex, after: TagIndex, flowsNow: () => readonly FlowNode[]): Text[] {
  if (namesOf(before) === namesOf(after)) return [];
  const flows = flowsNow();
  const wiring = new Wiring(flows);
  return flows.flatMap((sender) => {
    const stale = arrivalsFrom(sender, wiring).flatMap((arrival) => staleAt(arrival, before, after));
    const distinct = new Map(stale.toReversed().map((one) => [`${one.property} ${one.name}`, one]));
    const flow = stale.length > 0 ? flows.find(({ id }) => id === sender.z) : undefined;
    return [...distinct.values()].toReversed().map((one) => staleText(sender, flow, one, after));
  });
}
