// The properties of an `io-events` node. Its panel uses the same rules.
import { choice, flag, readFields, type Checked, type Problem } from "../../lib/base/fields";
import { fixedDuration } from "../../lib/control/engine/fields";
import { EVENT_KINDS, PRIORITIES, type AnyEventKind, type Priority } from "../../lib/events/event";
import { kindsField } from "../../lib/events/filter";
import { readReach, type Scope } from "../../lib/tags/names";

export const ALL_KINDS = [...EVENT_KINDS, "value"] as const;

export const EVENTS_FIELDS = {
  kinds: kindsField(ALL_KINDS),
  minPriority: choice({ en: "Priority from", zh: "最低优先级" }, PRIORITIES),
  unackedForMs: fixedDuration({ en: "Escalate after", zh: "升级延时" }),
  history: flag({ en: "Keep history", zh: "保留历史" }),
};

export interface EventsSettings {
  readonly kinds: readonly AnyEventKind[];
  readonly minPriority: Priority;
  readonly unackedForMs: number;
  readonly history: boolean;
  readonly reach: Scope["reach"];
}

export const EVENTS_DEFAULTS = { kinds: EVENT_KINDS, minPriority: "low", unackedForMs: 0, history: false } as const;

export function readEventsSettings(config: Readonly<Record<string, unknown>>): Checked<EventsSettings> {
  const problems: Problem[] = [];
  const given = readFields(EVENTS_FIELDS, config, problems);
  const settings = { ...EVENTS_DEFAULTS, ...given, reach: readReach(config, problems) };
  return problems.length > 0 ? { problems } : { settings };
}
