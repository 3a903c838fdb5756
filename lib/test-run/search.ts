// Random runs against the `never` rules of a test.
import type { Text } from "../base/text";
import type { SearchResult } from "../testing/result";
import { leadingSetsOf, type Step } from "../testing/settings";
import { Chance } from "./chance";
import { Chooser } from "./chooser";
import { Refused, type Failed } from "./endings";
import { movesOf, type Moves } from "./moves";
import { Run } from "./run";
import { shrink } from "./shrink";
import type { Test } from "./test";
import { failureOf, startSound, withChart } from "./verdict";
import { stepText } from "./words";

/** Runs are short, since a station that has latched shows nothing more. */
const MOVE_COUNTS = [4, 6, 12];
/** A run is given up after so many timers, as when a long wait is full of pump starts. That keeps a seed repeatable. */
const MOST_TIMERS = 30_000;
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
  readonly failed: Failed | undefined;
}

async function trial(test: Test, steps: readonly Step[], goOn?: (run: Run) => Promise<void>): Promise<Trial> {
  let timers = 0;
  const run = new Run(test, steps, {
    played(): void {
      timers++;
      if (timers > MOST_TIMERS) throw GIVEN_UP;
    },
  });
  try {
    return { run, failed: await failureOf(test, run, async () => goOn?.(run)) };
  } catch (error) {
    if (error instanceof Refused) return { run, failed: undefined };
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
    const { run, failed } = await trial(test, start, (begun) =>
      playAtRandom(begun, moves, new Chance(`${seed} ${runs}`)),
    );
    if (failed) {
      const shrinkEndsAt = now() + LONGEST_SHRINK_MS;
      const fails = async (fewer: readonly Step[]): Promise<Failed | undefined> =>
        now() < shrinkEndsAt ? (await trial(test, fewer)).failed : undefined;
      const least = await shrink({ steps: run.steps, failed }, fails);
      const failure = await withChart(test, least.steps, least.failed, unlimited);
      const found = { steps: least.steps.map((step) => ({ ...step })), lines: least.steps.map(stepText), failure };
      return { seed, runs, text: foundIn(runs, seed), found };
    }
    if (now() >= endsAt) return { seed, runs, text: notFound(runs, seed) };
    moves = withoutRefused(moves, run);
  }
}
