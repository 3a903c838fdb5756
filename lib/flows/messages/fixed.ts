// What Node-RED's own inject and change nodes put in a message, as far as the flows tell.
import { isRecord } from "../../base/fields";
import type { FlowNode, Values } from "../node";
import { textOf } from "../values";

/** A property, such as `["bypass", "tag"]`. It has no text if only the runtime knows its value, or that is no text. */
export interface Property {
  readonly keys: readonly string[];
  readonly text?: string;
}

/** The properties of a message that one node has set. */
export type FixedMessage = readonly Property[];

/** It replaces all that was at `keys`. */
interface Assignment {
  readonly keys: readonly string[];
  readonly properties: FixedMessage;
}

export const recordsIn = (list: unknown): Readonly<Values>[] => (Array.isArray(list) ? list.filter(isRecord) : []);

export const isWithin = ({ keys }: Property, outer: readonly string[]): boolean =>
  outer.every((key, at) => keys[at] === key);

/** Those of `bypass.tag` or `payload["pump 1"]`. A key that another property gives ends them. */
function keysOf(expression: unknown): string[] {
  const [known = ""] = textOf(expression)
    .trim()
    .replace(/^msg\./, "")
    .split("[msg");
  return Array.from(
    known.matchAll(/"([^"]*)"|'([^']*)'|[^.[\]]+/g),
    ([plain, double, single]) => double ?? single ?? plain,
  );
}

export function parsedJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function propertiesOf(keys: readonly string[], value: unknown): Property[] {
  if (isRecord(value)) return Object.entries(value).flatMap(([key, part]) => propertiesOf([...keys, key], part));
  return [{ keys, text: typeof value === "string" ? value : undefined }];
}

/** An expression that is plain JSON is a fixed value too. */
function valueOf(given: unknown, type: unknown): unknown {
  if (type === "json" || type === "jsonata") return parsedJson(textOf(given));
  return !type || type === "str" ? given : undefined;
}

function assignment(property: unknown, given: unknown, type: unknown): Assignment {
  const keys = keysOf(property);
  return { keys, properties: propertiesOf(keys, valueOf(given, type)) };
}

const removal = (property: unknown): Assignment => ({ keys: keysOf(property), properties: [] });

/** The payload and the topic are kept beside the list, and an old node has no list. */
function injected({ props = [{ p: "payload" }, { p: "topic" }], payload, payloadType, topic }: FlowNode): Assignment[] {
  return recordsIn(props).map(({ p, v, vt }) => {
    if (p === "payload") return assignment(p, v ?? payload, vt ?? payloadType);
    return assignment(p, p === "topic" ? (v ?? topic) : v, vt);
  });
}

function changed({ t, p, pt = "msg", to, tot }: Readonly<Values>): Assignment[] {
  const moved = t === "move" && tot === "msg" ? [removal(to)] : [];
  if (pt !== "msg" || t === "change") return moved;
  return [t === "set" ? assignment(p, to, tot) : removal(p), ...moved];
}

function assignmentsOf(node: FlowNode): Assignment[] {
  if (node.type === "inject") return injected(node);
  return node.type === "change" ? recordsIn(node.rules).flatMap(changed) : [];
}

export const without = (message: FixedMessage, keys: readonly string[]): FixedMessage =>
  message.filter((property) => !isWithin(property, keys));

/** Empty for any other kind of node. */
export const setBy = (node: FlowNode): FixedMessage =>
  assignmentsOf(node).reduce<FixedMessage>(
    (message, { keys, properties }) => [...without(message, keys), ...properties],
    [],
  );

/** What a change node leaves of the properties that an earlier node has set. */
export const leftBy = (node: FlowNode, message: FixedMessage): FixedMessage =>
  assignmentsOf(node).reduce((left, { keys }) => without(left, keys), message);
