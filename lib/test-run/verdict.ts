// Runs steps to their verdict, and gives a failure its chart.
import { quote, type Text } from "../base/text";
import type { Failure } from "../testing/result";
import type { Step } from "../testing/settings";
import { Failed, Refused } from "./endings";
import { Recorder } from "./recorder";
import { Run, type RunOptions } from "./run";
import type { Test } from "./test";
import { labelOf } from "./test-flows";

/** What the nodes of the test's own station, or those of the others, have said against their settings. */
export function faultyNodes(test: Test, run: Run, where: "here" | "elsewhere"): Text[] {
  return test.flows.nodes.flatMap(({ config }) => {
    const error = run.errors.get(config.id);
    const isHere = config.z === test.scope.station.id;
    if (error === undefined || isHere !== (where === "here")) return [];
    const label = labelOf(config);
    const station = quote(test.flows.deployed.stations.find(({ id }) => id === config.z)?.name);
    return isHere
      ? { en: `${label} is faulty: ${error}`, zh: `${label} 有误：${error}` }
      : { en: `${label} in ${station} is faulty: ${error}`, zh: `${station} 中的 ${label} 有误：${error}` };
  });
}

/**
 * A faulty station holds its relays off, and so would pass most rules.
 * @throws Refused
 */
export async function startSound(test: Test, run: Run): Promise<void> {
  const ending = await run.start().catch((error: unknown) => error);
  const faults = faultyNodes(test, run, "here");
  if (faults.length > 0) throw new Refused(faults);
  if (ending) throw ending;
}

/**
 * @param goOn plays more, after the run's own steps
 * @returns undefined if it passes
 * @throws Refused
 */
export async function failureOf(test: Test, run: Run, goOn?: () => Promise<void>): Promise<Failed | undefined> {
  try {
    await startSound(test, run);
    await run.playSteps();
    await goOn?.();
    await run.playAftermath();
    return undefined;
  } catch (error) {
    if (error instanceof Failed) return error;
    throw error;
  }
}

/** Simulated time has no chance in it, so the second run is the same as the first. */
export async function withChart(
  test: Test,
  steps: readonly Step[],
  { failure, names }: Failed,
  options: RunOptions,
): Promise<Failure> {
  const recorder = new Recorder(names, failure.atMs);
  await failureOf(test, new Run(test, steps, { ...options, recorder }));
  return { ...failure, chart: recorder.chart };
}
