import { EVENT_KINDS, PRIORITIES, type AnyEventKind, type PlantEvent, type Priority } from "./event";

/** Which events somebody wants. What is left out excludes nothing. */
export interface EventFilter {
  /** Left out, it is every kind but `value`. */
  readonly kinds?: readonly AnyEventKind[];
  /** It counts only for alarms. */
  readonly minPriority?: Priority;
  /** Only this station's events, and those that belong to none. */
  readonly stationId?: string;
}

export function passes(event: PlantEvent, { kinds = EVENT_KINDS, minPriority, stationId }: EventFilter): boolean {
  const { kind, priority, stationIds } = event;
  if (!kinds.includes(kind)) return false;
  if (minPriority && priority && PRIORITIES.indexOf(priority) < PRIORITIES.indexOf(minPriority)) return false;
  return stationId === undefined || stationIds.length === 0 || stationIds.includes(stationId);
}
