// Makes steps that break a rule fewer and shorter, while they still break one.
import { MINUTE_MS } from "../base/time-zone";
import { tagOfStep, type Step } from "../testing/settings";
import type { Failed } from "./endings";

export interface Failing {
  readonly steps: readonly Step[];
  readonly failed: Failed;
}

const HOUR_MS = 60 * MINUTE_MS;

/** What a person would type. A wait is cut down to the first of these that will do. */
const ROUND_WAITS = [1000, 3000, 10_000, MINUTE_MS, 10 * MINUTE_MS, HOUR_MS];

/** Waits that follow each other are one. */
function joined(steps: readonly Step[]): Step[] {
  const result: Step[] = [];
  for (const step of steps) {
    const last = result.at(-1);
    if (step.do === "wait" && last?.do === "wait") result.splice(-1, 1, { do: "wait", ms: last.ms + step.ms });
    else result.push(step);
  }
  return result;
}

/** The steps with something left out, large parts first. A move goes with its wait, or leaves that to the one before. */
function* fewer(steps: readonly Step[]): Generator<Step[]> {
  for (const size of [8, 4, 2, 1]) {
    const stride = size > 2 ? size : 1;
    for (let at = 0; at + size <= steps.length; at += stride) yield steps.toSpliced(at, size);
  }
  // A contact that is opened and closed again can only go as a whole.
  for (const tag of new Set(steps.flatMap((step) => tagOfStep(step) ?? [])))
    yield steps.filter((step) => tagOfStep(step) !== tag);
  // A set that comes first needs no wait, since it is there before the plant starts.
  for (const [at, step] of steps.entries()) {
    const isLeading = steps.slice(0, at).every((other) => other.do === "set");
    if (step.do === "set" && !isLeading) yield [step, ...steps.toSpliced(at, steps[at + 1]?.do === "wait" ? 2 : 1)];
  }
}

function* simpler(steps: readonly Step[]): Generator<Step[]> {
  for (const [at, step] of steps.entries()) {
    if (step.do === "restart" && step.crash) yield steps.with(at, { do: "restart" });
    if (step.do !== "wait") continue;
    for (const ms of ROUND_WAITS.filter((round) => round < step.ms)) yield steps.with(at, { do: "wait", ms });
    if (step.ms > HOUR_MS) yield steps.with(at, { do: "wait", ms: Math.ceil(step.ms / MINUTE_MS) * MINUTE_MS });
  }
}

/** What came after the failure played no part in it. */
const cutShort = ({ steps, failed }: Failing): Failing => ({ steps: steps.slice(0, failed.failure.step), failed });

/** @param fails runs some steps */
export async function shrink(
  first: Failing,
  fails: (steps: readonly Step[]) => Promise<Failed | undefined>,
): Promise<Failing> {
  const tried = new Set<string>();
  const improve = async (best: Failing): Promise<Failing | undefined> => {
    for (const candidate of [...fewer(best.steps), ...simpler(best.steps)]) {
      const steps = joined(candidate);
      const key = JSON.stringify(steps);
      if (tried.has(key)) continue;
      tried.add(key);
      const failed = await fails(steps);
      if (failed) return cutShort({ steps, failed });
    }
    return undefined;
  };
  let best = cutShort(first);
  for (let better = await improve(best); better; better = await improve(best)) best = better;
  return best;
}
