// Random runs against the `never` rules of a test.
import type { Text } from "../base/text";
import type { SearchResult } from "../testing/result";
import { leadingSetsOf, type Step } from "../testing/settings";
import { Chance } from "./chance";
import { Chooser } from "./chooser";
import { Refused, type Failed } from "./endings";
import { movesOf, type Moves } from "./moves";
import { Run } from "./run";
import { SearchTally } from "./search-tally";
import { shrink, type Failing } from "./shrink";
import type { Test } from "./test";
import { failureOf, startSound, withChart } from "./verdict";
import { stepText } from "./words";

/** Runs are short, since a station that has latched shows nothing more. */
const MOVE_COUNTS = [4, 6, 12];
/** A run is given up after so many timers, as when a long wait is full of pump starts. That keeps a seed repeatable. */
const MOST_TIMERS = 30_000;
/** Every so many runs one may take so many times as long, so that hours of a busy station are reached too. */
const LONG_RUNS = { every: 5, times: 10 };
/** A find with more steps is kept in hand, and the search goes on for a shorter one. */
const FEW_STEPS = 6;
const LONGEST_SHRINK_MS = 30_000;

export interface SearchOptions {
  readonly seconds: number;
  readonly seed: number;
  /** Real time, in ms. */
  now(): number;
}

const GIVEN_UP = new Refused([]);

interface Trial {
  readonly run: Run;
  /** Undefined if it passed, or was given up. */
  readonly failed?: Failed;
  readonly wasGivenUp?: boolean;
}

async function trial(
  test: Test,
  steps: readonly Step[],
  mostTimers: number,
  goOn?: (run: Run) => Promise<void>,
): Promise<Trial> {
  let timers = 0;
  const run = new Run(test, steps, {
    isSearch: true,
    played(): void {
      timers++;
      if (timers > mostTimers) throw GIVEN_UP;
    },
  });
  try {
    return { run, failed: await failureOf(test, run, async () => goOn?.(run)) };
  } catch (error) {
    if (error instanceof Refused) return { run, wasGivenUp: true };
    throw error;
  }
}

async function playAtRandom(run: Run, moves: Moves, chance: Chance): Promise<void> {
  const chooser = new Chooser(run, moves, chance);
  // Without this wait, a first set would be a leading one when the steps are played again.
  await run.playSteps([chooser.wait()]);
  for (let left = chance.pick(MOVE_COUNTS) ?? 0; left > 0; left--) await run.playSteps(chooser.next());
}

/** A block declares every command of its kind, and its settings may take only some. */
function withoutRefused(moves: Moves, { steps, refusals }: Run): Moves {
  const useless = refusals.flatMap(({ step, error }) => (error.code === "bad-command" ? (steps[step - 1] ?? []) : []));
  const controls = moves.controls.map((control) => ({
    ...control,
    steps: control.steps.filter((step) => !useless.includes(step)),
  }));
  return { ...moves, controls: controls.filter((control) => control.steps.length > 0) };
}

const foundIn = (runs: number, seed: number): Text => ({
  en: `Run ${runs} of the search (seed ${seed}) broke a rule. These steps are enough for that:`,
  zh: `搜索的第 ${runs} 次运行（种子 ${seed}）违反了规则。以下步骤即可重现：`,
});

/** @param mostTimers as in the run that has failed */
function shrunk(test: Test, failing: Failing, mostTimers: number, now: () => number): Promise<Failing> {
  const endsAt = now() + LONGEST_SHRINK_MS;
  return shrink(failing, async (steps) => (now() < endsAt ? (await trial(test, steps, mostTimers)).failed : undefined));
}

/** For steps that have been played before, or that take no time. */
const UNLIMITED = { isSearch: true, played: (): void => undefined };

/** Every run begins with the test's own leading sets, which say what a sound station looks like. */
export async function search(test: Test, { seconds, seed, now }: SearchOptions): Promise<SearchResult> {
  const endsAt = now() + seconds * 1000;
  const start = leadingSetsOf(test.settings.steps);
  const first = new Run(test, start, UNLIMITED);
  await startSound(test, first);
  const tally = new SearchTally(test.settings.never);
  let moves = movesOf(test, first);
  let best: (Failing & { readonly number: number }) | undefined;
  const fewest = (): number => best?.steps.length ?? Infinity;
  do {
    const number = tally.runs + 1;
    const mostTimers = MOST_TIMERS * (number % LONG_RUNS.every === 0 ? LONG_RUNS.times : 1);
    const chance = new Chance(`${seed} ${number}`);
    const { run, failed, wasGivenUp } = await trial(test, start, mostTimers, (begun) =>
      playAtRandom(begun, moves, chance),
    );
    tally.add(run.rules, wasGivenUp === true);
    moves = withoutRefused(moves, run);
    const least = failed && (await shrunk(test, { steps: run.steps, failed }, mostTimers, now));
    if (least && least.steps.length < fewest()) best = { ...least, number };
  } while (fewest() > FEW_STEPS && now() < endsAt);
  const { runs } = tally;
  if (!best) return { seed, runs, text: tally.notFound(seed) };
  const { steps, failed, number } = best;
  const failure = await withChart(test, steps, failed, UNLIMITED);
  const found = { steps: steps.map((step) => ({ ...step })), lines: steps.map(stepText), failure };
  return { seed, runs, text: foundIn(number, seed), found };
}
