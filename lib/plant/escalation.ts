import type { Clock } from "../base/clock";
import { verbatim } from "../base/text";
import { Wakeup } from "../base/wakeup";
import { awaitsAck, type AlarmReport } from "../control/blocks/alarm/report";
import type { PlantEvent } from "../events/event";
import { passes, type EventFilter } from "../events/filter";

/** An alarm that nobody has acknowledged. Its `time` is when it began to wait, and `to` is its present state. */
export interface OverdueAlarm extends PlantEvent {
  readonly waitedMs: number;
}

export interface EscalationRule {
  readonly afterMs: number;
  readonly filter: EventFilter;
  tell(alarm: OverdueAlarm): void;
}

/** So many are told in one go, and the next no sooner than this. A flood of alarms then holds up no poll. */
const TURN = { alarms: 200, gapMs: 50 };

function overdue(alarm: AlarmReport, waitedMs: number, wall: number): OverdueAlarm {
  const { id, name, station, priority, state, value, text, cause } = alarm;
  return {
    time: wall - waitedMs,
    kind: "alarm",
    station: station.name,
    stationIds: [station.id],
    id,
    name,
    text: text ? verbatim(text) : cause,
    from: null,
    to: state,
    value,
    by: "",
    priority,
    waitedMs,
  };
}

/**
 * Tells once of each alarm that has waited too long for its acknowledgement. One that comes and goes meanwhile keeps
 * its first time. Waits are on the monotonic clock; the wall clock only dates those that began before this did.
 */
export class Escalation {
  /** By the alarm's id. */
  private waiting = new Map<string, { readonly since: number; told: boolean }>();
  private rule: EscalationRule | undefined;
  private readonly wakeup: Wakeup;

  /** @param standing every alarm that is not normal. @param paused nobody can be told now, and `apply` will follow */
  constructor(
    private readonly clock: Clock,
    private readonly standing: () => readonly AlarmReport[],
    private readonly paused: () => boolean,
  ) {
    this.wakeup = new Wakeup(clock, () => this.tellOverdue());
  }

  /** Takes each event of the kind `alarm`. */
  hear({ id = "", to }: PlantEvent): void {
    if (!awaitsAck(to)) return void this.waiting.delete(id);
    if (this.waiting.has(id)) return;
    const since = this.clock.now();
    this.waiting.set(id, { since, told: false });
    if (this.rule && !this.wakeup.isSet) this.wakeup.set(since + this.rule.afterMs);
  }

  /** After a deploy, which may have deleted alarms, or brought some that waited before a restart. */
  apply(rule: EscalationRule): void {
    const before = this.waiting;
    const now = this.clock.now();
    const wall = this.clock.wall();
    this.waiting = new Map();
    for (const { id, state, since, raisedAt } of this.standing()) {
      const began = state === "returned" ? (raisedAt ?? since) : since;
      if (awaitsAck(state))
        this.waiting.set(id, before.get(id) ?? { since: now - Math.max(0, wall - began), told: false });
    }
    this.rule = rule;
    this.wakeup.set(now + TURN.gapMs);
  }

  /** Until the next `apply`. It keeps what it has told. */
  stop(): void {
    this.rule = undefined;
    this.wakeup.cancel();
  }

  private tellOverdue(): void {
    const { rule, clock } = this;
    if (!rule || this.paused()) return;
    const now = clock.now();
    const due: OverdueAlarm[] = [];
    const alarms = new Map(this.standing().map((alarm) => [alarm.id, alarm]));
    let next = Infinity;
    for (const [id, wait] of this.waiting) {
      if (wait.told) continue;
      const alarm = alarms.get(id);
      const dueAt = wait.since + rule.afterMs;
      if (dueAt > now || due.length === TURN.alarms) next = Math.min(next, dueAt);
      // The event of its acknowledgement may still be on its way.
      else if (alarm && awaitsAck(alarm.state)) {
        const event = overdue(alarm, Math.round(now - wait.since), clock.wall());
        wait.told = passes(event, rule.filter);
        if (wait.told) due.push(event);
      }
    }
    this.wakeup.set(Math.max(next, now + TURN.gapMs));
    for (const event of due) rule.tell(event);
  }
}
