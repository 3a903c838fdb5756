// Runs steps to their verdict, and gives a failure its chart.
import { joinTexts, quote, verbatim, type Text } from "../base/text";
import type { Failure } from "../testing/result";
import type { Step } from "../testing/settings";
import { Failed, Refused } from "./endings";
import { Recorder } from "./recorder";
import { Run, type RunOptions } from "./run";
import type { Test } from "./test";
import { labelOf } from "./test-flows";

/** Each error with its node, and with that node's station if it is not the test's. */
export function errorLines(test: Test, errors: ReadonlyMap<string, string>, verb: Text, onlyHere = false): Text[] {
  return test.flows.nodes.flatMap(({ config }) => {
    const error = errors.get(config.id);
    const isHere = config.z === test.scope.station.id;
    if (error === undefined || (onlyHere && !isHere)) return [];
    const label = labelOf(config);
    const station = quote(test.flows.deployed.stations.find(({ id }) => id === config.z)?.name);
    const node = isHere ? verbatim(label) : { en: `${label} in ${station}`, zh: `${station} 中的 ${label}` };
    return joinTexts([node, verb, verbatim(error)]);
  });
}

/**
 * A faulty station holds its relays off, and so would pass most rules.
 * @throws Refused
 */
export async function startSound(test: Test, run: Run): Promise<void> {
  const ending = await run.start().catch((error: unknown) => error);
  const faults = errorLines(test, run.errors, { en: "is faulty:", zh: "有误：" }, true);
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
