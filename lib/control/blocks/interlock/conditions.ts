// An interlock's second part: what must hold for its relay to be on.
import type { Clock } from "../../../base/clock";
import { Fault } from "../../../base/fault";
import { quote } from "../../../base/text";
import { tagKey } from "../../../tags/names";
import { Conditions, unknownVerdict, type ConditionRow, type Verdict } from "../../engine/condition";
import type { Input } from "../../engine/inputs";
import type { InterlockCondition } from "./settings";

/** One thing that must hold, as it stands now. */
export interface Check extends Omit<Verdict, "holds" | "fleeting" | "byPulse"> {
  /** `clear` is like `start`, and is also needed to take over a relay that is found on. */
  readonly mode: InterlockCondition["mode"] | "clear";
  readonly result: "holds" | "fails" | "unknown" | "waiting";
}

export interface Bypass {
  readonly tag: string;
  readonly leftMs: number;
  /** To the second, in ms since 1970. */
  readonly until: number;
}

export const blocks = ({ result }: Check): boolean => result === "fails" || result === "unknown";

export const trips = (check: Check): boolean => blocks(check) && (check.mode === "run" || check.mode === "latch");

/** A contact that only the pulse bit saw has been both ways since the last read, so one of them broke the condition. */
export function checkOf({ holds, fleeting, byPulse, ...verdict }: Verdict, mode: Check["mode"]): Check {
  const unknown = verdict.unknown?.quality === "waiting" ? "waiting" : "unknown";
  return {
    ...verdict,
    mode,
    result: holds === undefined ? unknown : holds && !fleeting && !byPulse ? "holds" : "fails",
  };
}

/** The check that a tag is known, whatever its value. */
export function checkKnown(input: Pick<Input, "name" | "read">, mode: Check["mode"]): Check {
  const tag = input.name;
  const reading = input.read();
  return checkOf(
    reading.why ? unknownVerdict(tag, reading) : { tag, holds: true, words: { en: "is known", zh: "已知" } },
    mode,
  );
}

/** Conditions that may count only some time after a start, or be bypassed. */
export class InterlockConditions extends Conditions<InterlockCondition> {
  /** When each bypass ends, by its tag's key. None is stored. */
  private readonly bypasses = new Map<string, number>();

  constructor(
    private readonly time: Clock,
    held: string | undefined,
  ) {
    super(time, held);
  }

  /** The tags of the conditions that are bypassed now. */
  get bypassed(): string[] {
    return [...new Set(this.rows.filter((row) => this.isBypassed(row)).map(({ condition }) => condition.tag))];
  }

  /** The same, each with the end of its bypass. */
  get bypassesLeft(): Bypass[] {
    const now = this.time.now();
    return this.bypassed.map((tag) => {
      const leftMs = Math.ceil((this.bypasses.get(tagKey(tag)) ?? now) - now);
      return { tag, leftMs, until: 1000 * Math.round((this.time.wall() + leftMs) / 1000) };
    });
  }

  /** The tags of the conditions that can be bypassed. */
  get bypassable(): string[] {
    return [...new Set(this.rows.filter(({ condition }) => condition.bypass).map(({ condition }) => condition.tag))];
  }

  /** The keys of the tags that prove a start. */
  get feedbackKeys(): string[] {
    const proofs = this.rows.filter(({ condition }) => condition.afterMs !== undefined && condition.test === "true");
    return proofs.flatMap(({ inputs: [input] }) => input?.tags.map(({ key }) => key) ?? []);
  }

  /** @param ms 0 ends it @returns the condition's tag @throws Fault `bad-command` */
  bypass(tag: string, ms: number): string {
    const allowed = this.bypassable;
    const meant = allowed.find((other) => tagKey(other) === tagKey(tag));
    if (meant === undefined) {
      throw new Fault("bad-command", {
        en: `${quote(tag)} cannot be bypassed. Give one of: ${allowed.join(", ")}.`,
        zh: `${quote(tag)} 不能被旁路。可以旁路的有：${allowed.join("、")}。`,
      });
    }
    this.bypasses.set(tagKey(tag), this.time.now() + ms);
    return meant;
  }

  /** Forgets the bypasses that have run out, or that a deploy no longer allows. @returns their tags */
  endBypasses(): string[] {
    const standing = this.bypassed.map(tagKey);
    const ended = [...this.bypasses.keys()].filter((key) => !standing.includes(key) && this.bypasses.delete(key));
    return ended.map((key) => this.rows.find(({ condition }) => tagKey(condition.tag) === key)?.condition.tag ?? key);
  }

  /** @param onSince when the relay went on: `Infinity` while it is off, and `-Infinity` if it was found on */
  checks(onSince: number): Check[] {
    const now = this.time.now();
    const counts = (row: ConditionRow<InterlockCondition>): boolean => {
      const { afterMs } = row.condition;
      return !this.isBypassed(row) && (afterMs === undefined || now >= onSince + afterMs);
    };
    return this.rows.filter(counts).map((row) => checkOf(row.judge(), row.condition.mode));
  }

  /** When a condition begins or ends to count, or a schedule may change. */
  changesAt(onSince: number, now: number): number {
    const proofs = this.rows.map(({ condition }) => onSince + (condition.afterMs ?? Infinity));
    return Math.min(...[this.wakeAt, ...this.bypasses.values(), ...proofs].filter((time) => time > now));
  }

  private isBypassed({ condition: { bypass, tag } }: ConditionRow<InterlockCondition>): boolean {
    return bypass === true && this.time.now() < (this.bypasses.get(tagKey(tag)) ?? -Infinity);
  }
}
