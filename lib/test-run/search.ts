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

interface TrialOptions {
  readonly mostTimers: number;
  readonly timed?: boolean;
  /** Plays more, after the given steps. */
  goOn?(run: Run): Promise<void>;
}

async function trial(test: Test, steps: readonly Step[], { mostTimers, timed, goOn }: TrialOptions): Promise<Trial> {
  let timers = 0;
  const run = new Run(test, steps, {
    timed,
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

interface Find extends Failing {
  /** That of its run. */
  readonly number: number;
  /** It passes on the timed wire, so it needs a poll to fall at just the right moment. */
  readonly isRace: boolean;
}

/** A find that is long, or a race, is true but hard to follow. The search keeps it in hand, and goes on for a better one. */
const isClear = ({ steps, isRace }: Find): boolean => steps.length <= FEW_STEPS && !isRace;

const mostTimersOf = (number: number): number => MOST_TIMERS * (number % LONG_RUNS.every === 0 ? LONG_RUNS.times : 1);

async function findFrom(test: Test, failing: Failing, number: number, now: () => number): Promise<Find> {
  const endsAt = now() + LONGEST_SHRINK_MS;
  const options = { mostTimers: mostTimersOf(number) };
  const least = await shrink(failing, async (steps) =>
    now() < endsAt ? (await trial(test, steps, options)).failed : undefined,
  );
  const { failed, wasGivenUp } = await trial(test, least.steps, { mostTimers: MOST_TIMERS, timed: true });
  return { ...least, number, isRace: !failed && !wasGivenUp };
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
  let best: Find | undefined;
  do {
    const number = tally.runs + 1;
    const { run, failed, wasGivenUp } = await trial(test, start, {
      mostTimers: mostTimersOf(number),
      goOn: (begun) => playAtRandom(begun, moves, new Chance(`${seed} ${number}`)),
    });
    tally.add(run.rules, wasGivenUp === true);
    moves = withoutRefused(moves, run);
    const find = failed && (await findFrom(test, { steps: run.steps, failed }, number, now));
    if (find && (!best || isClear(find) || find.steps.length < best.steps.length)) best = find;
  } while (!(best && isClear(best)) && now() < endsAt);
  const { runs } = tally;
  if (!best) return { seed, runs, text: tally.notFound(seed) };
  const { steps, failed, number } = best;
  const failure = await withChart(test, steps, failed, UNLIMITED);
  const found = { steps: steps.map((step) => ({ ...step })), lines: steps.map(stepText), failure };
  return { seed, runs, text: foundIn(number, seed), found };
}
