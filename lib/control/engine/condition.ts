// One condition, tied to its tags.
import type { Text } from "../../base/text";
import { labelOf, numberWords } from "../../tags/labels";
import { known, pending, unknown, type Known, type Pulse, type Reading, type Unknown } from "../../tags/reading";
import { NUMBERS } from "../../tags/tag";
import type { Condition, Limit } from "./condition-settings";
import { crossedLevels, type CrossedLevels } from "./crossed-levels";
import { isThreshold, needOf } from "./fields";
import { given, noteCrossing, type Input, type InputSource } from "./inputs";
import { isPassing } from "./pulse";
import { isDuring, scheduleVerdictWords, type Schedule } from "./schedule";
import { subjectOf, type Subject } from "./subject";
import type { WallClock } from "./wall-clock";

/** How one condition stands. */
export interface Verdict {
  /** The tag that decides it: the condition's own, or that of a limit which is unknown. */
  readonly tag: string;
  /** Undefined while that tag is unknown. */
  readonly holds: boolean | undefined;
  readonly unknown?: Unknown;
  readonly pulse?: Pulse;
  /** See `Known.awaitsRun`. */
  readonly awaitsRun?: boolean;
  /** Follows the tag's name, as in "is not above 3". */
  readonly words: Text;
  /** If the tag is a block's: the contacts and values behind it. */
  readonly because?: readonly Text[];
}

const IS_UNKNOWN: Text = { en: "is unknown", zh: "未知" };
const LEVELS_CROSS: Text = { en: "has levels that cross", zh: "的两个限值相互交叉" };
export const CLOCK_IN_DOUBT: Text = { en: "the computer's clock is in doubt", zh: "计算机的时钟存疑" };

export const truthWords = (value: boolean): Text =>
  value ? { en: "is true", zh: "为真" } : { en: "is false", zh: "为假" };

export function comparisonWords(above: boolean, holds: boolean, edge: Limit): Text {
  const side = above ? { en: "above", zh: "高于" } : { en: "below", zh: "低于" };
  return { en: `is ${holds ? "" : "not "}${side.en} ${edge}`, zh: `${holds ? "" : "未"}${side.zh} ${edge}` };
}

export function equalityWords(equal: boolean, value: Limit): Text {
  return equal ? { en: `is ${value}`, zh: `等于 ${value}` } : { en: `is not ${value}`, zh: `不等于 ${value}` };
}

export const unknownVerdict = (tag: string, unknown: Unknown): Verdict => ({
  tag,
  holds: undefined,
  unknown,
  words: IS_UNKNOWN,
});

/** A limit, which is a fixed number or a tag. */
export class LimitInput {
  readonly input: Input | undefined;

  constructor(
    private readonly limit: Limit,
    inputs: InputSource,
  ) {
    this.input = typeof limit === "string" ? inputs.get(limit, NUMBERS) : undefined;
  }

  /** Undefined while its tag is unknown. */
  get value(): number | undefined {
    const { value } = this.read();
    return value === undefined ? undefined : Number(value);
  }

  /** Somebody has chosen it: it is a number or a setpoint, and is not measured or worked out. */
  get isChosen(): boolean {
    return !this.input || this.input.tags[0]?.traits.setpoint !== undefined;
  }

  read(): Reading {
    return this.input?.read() ?? known(Number(this.limit), Infinity);
  }
}

export class ConditionRow<C extends Condition = Condition> {
  readonly inputs: readonly Input[];
  readonly subject: Subject;
  /** That, and the tags of its limit and its `until`. */
  readonly subjects: readonly Subject[];
  /** It has come true, and the value has not been back at `until` since. */
  held = false;
  /** Since the deploy. From then on, no restart is to blame for a number that fails it. */
  private hasHeld = false;
  private lastHolds: boolean | undefined;
  private readonly source: Input | undefined;
  private readonly limits: readonly LimitInput[];

  constructor(
    readonly condition: C,
    inputs: InputSource,
    private readonly wallClock: Pick<WallClock, "doubt" | "time">,
  ) {
    const { tag, test, limit, until, schedule } = condition;
    const limits = (): number[] => this.limits.flatMap((one) => one.value ?? []);
    const ofThreshold = isThreshold(test) && { limits, crossed: () => this.crossed };
    this.source = schedule ? undefined : { ...inputs.get(tag, needOf(test)), ...ofThreshold };
    this.subject = subjectOf(this.source, test);
    this.limits = [limit, ...(until === undefined ? [] : [until])].map((value) => new LimitInput(value, inputs));
    this.subjects = [
      this.subject,
      subjectOf(this.limits[0]?.input, "limit"),
      subjectOf(this.limits[1]?.input, "until"),
    ];
    this.inputs = given(this.source, ...this.limits.map(({ input }) => input));
  }

  /** As of this moment. It changes nothing. */
  judge(): Verdict {
    const { tag, test, schedule } = this.condition;
    if (schedule) return this.lookUp(schedule);
    const reading = this.source?.read() ?? known(false, Infinity);
    if (reading.why) return unknownVerdict(tag, reading);
    const { value, pulse, awaitsRun, because } = reading;
    if (typeof value === "number") return this.judgeNumber(value, reading);
    // A passing closure is told as the way in which it breaks the condition.
    const shown = isPassing(reading) ? test !== "true" : value;
    return { tag, holds: value === (test === "true"), pulse, awaitsRun, because, words: truthWords(shown) };
  }

  /** Like `judge`, and it remembers the verdict. */
  follow(): Verdict {
    const verdict = this.judge();
    const { holds } = verdict;
    if (holds === undefined || isPassing(verdict)) return verdict;
    if (this.lastHolds === !holds) noteCrossing(this.inputs);
    this.lastHolds = holds;
    this.hasHeld ||= holds;
    this.held = holds && this.condition.until !== undefined;
    return verdict;
  }

  /** A measured level may pass the other in sound operation, so that is no mistake. */
  private get crossed(): CrossedLevels | undefined {
    const [limit, until] = this.limits;
    if (!limit || !until) return undefined;
    const crossed = crossedLevels(this.condition, limit.value, until.value);
    return crossed && limit.isChosen && until.isChosen ? crossed : undefined;
  }

  private lookUp(schedule: Schedule): Verdict {
    const { tag } = this.condition;
    const { doubt, time } = this.wallClock;
    if (doubt) return unknownVerdict(tag, { ...pending(doubt, "open-ended"), rootCause: CLOCK_IN_DOUBT });
    const holds = isDuring(schedule, time);
    return { tag, holds, words: scheduleVerdictWords(holds, time) };
  }

  private judgeNumber(value: number, { pulsed, awaitsRun }: Known): Verdict {
    const steady = this.compare(value);
    const withPulse = pulsed && this.compare(pulsed.value);
    if (!withPulse || withPulse.holds === steady.holds)
      return awaitsRun && !this.hasHeld ? { awaitsRun, ...steady } : steady;
    // It is told as the way in which it breaks the condition.
    return { ...withPulse, words: (steady.holds ? withPulse : steady).words, pulse: pulsed.pulse };
  }

  private compare(value: number): Verdict {
    const { tag, test } = this.condition;
    const edges: number[] = [];
    for (const limit of this.limits) {
      const reading = limit.read();
      if (reading.why) return unknownVerdict(limit.input?.name ?? tag, reading);
      edges.push(Number(reading.value));
    }
    if (!isThreshold(test)) return this.match(value, edges[0] ?? 0);
    const above = test === "above";
    // An `until` on the wrong side of the limit counts as the limit.
    const edge = this.held ? (above ? Math.min : Math.max)(...edges) : (edges[0] ?? 0);
    const isPast = (level: number): boolean => (above ? value > level : value < level);
    const holds = isPast(edge);
    // Crossed setpoints would so leave no band, and a relay would cycle. Between them, nobody can say what was meant.
    const crossed = holds && !this.held && !edges.every(isPast) ? this.crossed : undefined;
    if (!crossed) return { tag, holds, words: comparisonWords(above, holds, edge) };
    return {
      tag,
      holds: undefined,
      words: LEVELS_CROSS,
      unknown: { ...unknown(crossed.text), rootCause: crossed.text },
    };
  }

  private match(value: number, code: number): Verdict {
    const { tag, test } = this.condition;
    const equal = value === code;
    const label = labelOf(code, this.source?.tags[0]?.traits.labels);
    return { tag, holds: equal === (test === "equals"), words: equalityWords(equal, numberWords(code, "", label)) };
  }
}
