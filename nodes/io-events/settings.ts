// The properties of an `io-events` node. Its panel uses the same rules.
import { choice, readFields, trimmed, type Checked, type Field, type Problem } from "../../lib/base/fields";
import { duration } from "../../lib/control/engine/fields";
import { EVENT_KINDS, PRIORITIES, type AnyEventKind, type Priority } from "../../lib/events/event";
import { readReach, type Scope } from "../../lib/tags/names";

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

export const ALL_KINDS = [...EVENT_KINDS, "value"] as const;

export const EVENTS_FIELDS = {
  kinds: kindsField(ALL_KINDS),
  minPriority: choice({ en: "Priority from", zh: "最低优先级" }, PRIORITIES),
  unackedForMs: duration({ en: "Escalate after", zh: "升级延时" }),
};

export interface EventsSettings {
  readonly kinds: readonly AnyEventKind[];
  readonly minPriority: Priority;
  readonly unackedForMs: number;
  readonly reach: Scope["reach"];
}

export const EVENTS_DEFAULTS = { kinds: EVENT_KINDS, minPriority: "low", unackedForMs: 0 } as const;

export function readEventsSettings(config: Readonly<Record<string, unknown>>): Checked<EventsSettings> {
  const problems: Problem[] = [];
  const given = readFields(EVENTS_FIELDS, config, problems);
  const settings = { ...EVENTS_DEFAULTS, ...given, reach: readReach(config, problems) };
  return problems.length > 0 ? { problems } : { settings };
}
