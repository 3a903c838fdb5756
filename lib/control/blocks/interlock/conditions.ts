// What must hold for an interlock's relay to be on.
import type { Clock } from "../../../base/clock";
import { Fault } from "../../../base/fault";
import { quote } from "../../../base/text";
import { tagKey } from "../../../tags/names";
import { isExcused } from "../../../tags/reading";
import type { BlockHost } from "../../engine/block";
import { unknownVerdict, type ConditionRow, type Verdict } from "../../engine/condition";
import { Conditions } from "../../engine/conditions";
import type { Input, Inputs } from "../../engine/inputs";
import { permits } from "../../engine/pulse";
import type { InterlockCondition } from "./settings";

/** One thing that must hold, as it stands now. */
export interface Check extends Omit<Verdict, "holds" | "pulse" | "awaitsRun"> {
  /** `start` is a permissive, and `run` and `latch` trip. `clear` is a permissive that a relay found on needs too. */
  readonly mode: InterlockCondition["mode"] | "clear";
  readonly result: "holds" | "fails" | "unknown" | "waiting";
  /** It blocks only through a restart or an edit, so it latches nothing. */
  readonly excused?: boolean;
}

export interface Bypass {
  readonly tag: string;
  readonly leftMs: number;
  /** To the second, in ms since 1970. */
  readonly until: number;
}

export const blocks = ({ result }: Check): boolean => result === "fails" || result === "unknown";

export const trips = (check: Check): boolean => blocks(check) && (check.mode === "run" || check.mode === "latch");

export const latches = (check: Check): boolean => blocks(check) && check.mode === "latch" && !check.excused;

export const isAwaited = ({ result }: Check): boolean => result === "waiting";

export const allHold = (checks: readonly Check[]): boolean => checks.every(({ result }) => result === "holds");

/** Those that must hold for a reset. */
export const latching = (checks: readonly Check[]): Check[] => checks.filter(({ mode }) => mode === "latch");

function resultOf(verdict: Verdict): Check["result"] {
  if (verdict.unknown) return verdict.unknown.quality === "waiting" ? "waiting" : "unknown";
  return permits(verdict) ? "holds" : "fails";
}

export function checkOf(verdict: Verdict, mode: Check["mode"]): Check {
  const { tag, words, because, unknown, awaitsRun } = verdict;
  return { tag, words, because, unknown, mode, result: resultOf(verdict), excused: awaitsRun || isExcused(unknown) };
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
  private readonly time: Clock;
  private boundAt = -Infinity;

  constructor({ clock, wallClock }: BlockHost, held: string | undefined) {
    super(wallClock, held);
    this.time = clock;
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

  override bind(conditions: readonly InterlockCondition[] | undefined, inputs: Inputs): boolean {
    this.boundAt = this.time.now();
    return super.bind(conditions, inputs);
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
    const inForce = this.bypassed.map(tagKey);
    const ended = [...this.bypasses.keys()].filter((key) => !inForce.includes(key));
    for (const key of ended) this.bypasses.delete(key);
    return ended.map((key) => this.rows.find(({ condition }) => tagKey(condition.tag) === key)?.condition.tag ?? key);
  }

  /** The next `endBypasses` ends them all. */
  cutBypassesShort(): void {
    for (const key of this.bypasses.keys()) this.bypasses.set(key, -Infinity);
  }

  /** @param onSince when the relay went on: `Infinity` while it is off, and `-Infinity` if it was found on */
  checks(onSince: number): Check[] {
    const now = this.time.now();
    const counts = (row: ConditionRow<InterlockCondition>): boolean => {
      const { afterMs } = row.condition;
      return !this.isBypassed(row) && (afterMs === undefined || now >= onSince + afterMs);
    };
    return this.rows.filter(counts).map((row) => {
      const check = checkOf(row.judge(), row.condition.mode);
      // A start since the deploy that is not proved in time has failed. Excusing that would start the relay for ever.
      const provesStart = row.condition.afterMs !== undefined && onSince >= this.boundAt;
      return provesStart ? { ...check, excused: false } : check;
    });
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
