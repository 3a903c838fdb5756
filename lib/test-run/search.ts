// Random runs against the `never` rules of a test.
import { createHash } from "node:crypto";
import type { Text } from "../base/text";
import type { SearchResult } from "../testing/result";
import { leadingSetsOf, type Step } from "../testing/settings";
import { Refused, type Failed } from "./endings";
import { movesOf, type Control, type Moves } from "./moves";
import { Run } from "./run";
import { shrink } from "./shrink";
import type { Test } from "./test";
import { failureOf, startSound, withChart } from "./verdict";
import { stepText } from "./words";

const MOVES_IN_A_RUN = 12;
/** A run is given up after so many timers, as when a long wait is full of pump starts. That keeps a seed repeatable. */
const MOST_TIMERS = 100_000;
/** Long enough for a change to be read and acted on, in most stations. */
const SHORT_WAITS = [300, 1000, 1000, 3000];
const LONGEST_SHRINK_MS = 30_000;

export interface SearchOptions {
  readonly seconds: number;
  readonly seed: number;
  /** Real time, in ms. */
  now(): number;
}

/** Choices that the same key repeats. */
class Chance {
  private count = 0;

  constructor(private readonly key: string) {}

  /** From 0 to just under 1. */
  next(): number {
    return createHash("sha256").update(`${this.key} ${this.count++}`).digest().readUInt32BE() / 2 ** 32;
  }

  pick<T>(choices: readonly T[]): T | undefined {
    return choices[Math.floor(this.next() * choices.length)];
  }
}

/** Most are short. The others end in the middle of one of the station's times, or just after it. */
function waitOf({ times }: Moves, chance: Chance): Step {
  const time = chance.next() < 0.3 ? chance.pick(times) : undefined;
  const ms = chance.pick(time === undefined ? SHORT_WAITS : [Math.ceil(time / 2), time + 1000, time + 1000]);
  return { do: "wait", ms: ms ?? 0 };
}

/** A mistake mostly shows with a few controls that are worked again and again, so each run keeps to some. */
function randomSteps(moves: Moves, chance: Chance): Step[] {
  const share = 0.3 + 0.7 * chance.next();
  const chosen = moves.controls.filter(({ isNear }) => chance.next() < (isNear ? share : share / 3));
  const steps: Step[] = [];
  const last = new Map<Control, Step>();
  for (let count = 0; count < MOVES_IN_A_RUN; count++) {
    const control = chance.pick(chosen);
    // Setting the same value again would change nothing.
    const step = control && chance.pick(control.steps.filter((one) => one.do !== "set" || one !== last.get(control)));
    if (control && step) last.set(control, step);
    steps.push(...(step ? [step] : []), waitOf(moves, chance));
  }
  return steps;
}

const GIVEN_UP = new Refused([]);

interface Trial {
  readonly run: Run;
  /** Undefined if it passed, or was given up. */
  readonly failed: Failed | undefined;
}

async function trial(test: Test, steps: readonly Step[]): Promise<Trial> {
  let timers = 0;
  const run = new Run(test, steps, {
    played(): void {
      timers++;
      if (timers > MOST_TIMERS) throw GIVEN_UP;
    },
  });
  try {
    return { run, failed: await failureOf(test, run) };
  } catch (error) {
    if (error instanceof Refused) return { run, failed: undefined };
    throw error;
  }
}

/** A block declares every command of its kind, and its settings may take only some. */
function withoutRefused(moves: Moves, steps: readonly Step[], { refusals }: Run): Moves {
  const useless = refusals.flatMap(({ step, error }) => (error.code === "bad-command" ? (steps[step - 1] ?? []) : []));
  const controls = moves.controls.map((control) => ({
    ...control,
    steps: control.steps.filter((step) => !useless.includes(step)),
  }));
  return { ...moves, controls: controls.filter((control) => control.steps.length > 0) };
}

const notFound = (runs: number, seed: number): Text => ({
  en: `Not found in ${runs} ${runs === 1 ? "run" : "runs"} (seed ${seed}). That is no proof that the rules always hold.`,
  zh: `${runs} 次运行中未发现违反规则（种子 ${seed}）。这并不能证明规则始终成立。`,
});

const foundIn = (runs: number, seed: number): Text => ({
  en: `Run ${runs} of the search (seed ${seed}) broke a rule. These steps are enough for that:`,
  zh: `搜索的第 ${runs} 次运行（种子 ${seed}）违反了规则。以下步骤即可重现：`,
});

/** Every run begins with the test's own leading sets, which say what a sound station looks like. */
export async function search(test: Test, { seconds, seed, now }: SearchOptions): Promise<SearchResult> {
  const endsAt = now() + seconds * 1000;
  const start = leadingSetsOf(test.settings.steps);
  const unlimited = { played: (): void => undefined };
  const first = new Run(test, start, unlimited);
  await startSound(test, first);
  let moves = movesOf(test, first);
  for (let runs = 1; ; runs++) {
    const steps = [...start, ...randomSteps(moves, new Chance(`${seed} ${runs}`))];
    const { run, failed } = await trial(test, steps);
    if (failed) {
      const shrinkEndsAt = now() + LONGEST_SHRINK_MS;
      const fails = async (fewer: readonly Step[]): Promise<Failed | undefined> =>
        now() < shrinkEndsAt ? (await trial(test, fewer)).failed : undefined;
      const least = await shrink({ steps, failed }, fails);
      const failure = await withChart(test, least.steps, least.failed, unlimited);
      const found = { steps: least.steps.map((step) => ({ ...step })), lines: least.steps.map(stepText), failure };
      return { seed, runs, text: foundIn(runs, seed), found };
    }
    if (now() >= endsAt) return { seed, runs, text: notFound(runs, seed) };
    moves = withoutRefused(moves, steps, run);
  }
}
