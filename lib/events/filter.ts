import { choice, trimmed, type Field } from "../base/fields";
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

const KINDS = { en: "Kinds", zh: "事件类型" };
const MOST_KINDS = 20;

/** A list of kinds, or text such as `alarm, device`, which is what a variable holds. */
export function kindsField<T extends AnyEventKind>(allowed: readonly T[]): Field<readonly T[]> {
  const one = choice(KINDS, allowed);
  return {
    label: KINDS,
    expects: { en: `a list with any of ${allowed.join(", ")}`, zh: `由以下各项组成的列表：${allowed.join("、")}` },
    parse(value): readonly T[] | undefined {
      const given: unknown[] | undefined = Array.isArray(value) ? value : trimmed(value)?.split(/[,，]/);
      if (!given || given.length > MOST_KINDS) return undefined;
      const kinds = Array.from(given, (kind) => one.parse(kind));
      return kinds.includes(undefined) ? undefined : allowed.filter((kind) => kinds.includes(kind));
    },
  };
}

export function passes(event: PlantEvent, { kinds = EVENT_KINDS, minPriority, stationId }: EventFilter): boolean {
  const { kind, priority, stationIds } = event;
  if (!kinds.includes(kind)) return false;
  if (minPriority && priority && PRIORITIES.indexOf(priority) < PRIORITIES.indexOf(minPriority)) return false;
  return stationId === undefined || stationIds.length === 0 || stationIds.includes(stationId);
}
