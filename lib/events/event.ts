import type { Text } from "../base/text";

/** What happens, and goes into the journal. */
export const EVENT_KINDS = ["alarm", "interlock", "relay", "setting", "device", "system"] as const;

export type EventKind = (typeof EVENT_KINDS)[number];

/** `value` is each change of a tag. Only a listener that asks for it hears of it. */
export type AnyEventKind = EventKind | "value";

/** Of alarms, least first. */
export const PRIORITIES = ["low", "medium", "high", "critical"] as const;

export type Priority = (typeof PRIORITIES)[number];

export const PRIORITY_WORDS: Readonly<Record<Priority, Text>> = {
  low: { en: "low", zh: "低" },
  medium: { en: "medium", zh: "中" },
  high: { en: "high", zh: "高" },
  critical: { en: "critical", zh: "紧急" },
};

export type EventValue = string | number | boolean | null;

/** Something that has happened, as plain data. */
export interface PlantEvent {
  /** In ms since 1970. */
  readonly time: number;
  readonly kind: AnyEventKind;
  /** The tab or subflow instance that it happened in; empty if it belongs to none. */
  readonly station: string;
  /** The ids of all the stations that it concerns. A device may have nodes in several, and `station` names the first. */
  readonly stationIds: readonly string[];
  /** The id of the block's node; for `value`, the tag's key. */
  readonly id?: string;
  /** The alarm, interlock, relay or device. For `system`, what happened: `start`, `stop`, `deploy` or `stall`. */
  readonly name: string;
  readonly text: Text;
  /** The state before and after. */
  readonly from: EventValue;
  readonly to: EventValue;
  /** The value that goes with it, such as the level that raised an alarm. */
  readonly value: EventValue;
  /** Who caused it: a user, a button's tag or a node. Empty if nobody did, as when a module falls silent. */
  readonly by: string;
  /** An alarm's priority. */
  readonly priority?: Priority;
}

/** Somebody caused it, other than the block that it is about. */
export const isByAnother = ({ by, name, id }: PlantEvent): boolean => by !== "" && by !== name && by !== id;

/** It follows from a command. Where that came in a message with no user, `by` is the node that received it. */
export function isCommand(event: PlantEvent): boolean {
  const { kind, from, to } = event;
  if (kind === "setting" || isByAnother(event)) return true;
  if (kind === "interlock") return from === "latched" && to !== "fault";
  const acknowledged = to === "acked" || (from === "returned" && to === "normal");
  return kind === "alarm" && (acknowledged || to === "shelved" || to === "out-of-service");
}

/** An event as its source gives it. The time is added, and what is left out is empty. */
export type NewEvent = Pick<PlantEvent, "kind" | "name" | "text"> & Partial<Omit<PlantEvent, "time">>;
