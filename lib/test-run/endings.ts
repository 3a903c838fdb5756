// The ways in which a run ends early. Each is thrown from wherever it is noticed.
import type { Text } from "../base/text";
import type { Failure } from "../testing/result";

/** The plant did not do what the test says. */
export class Failed extends Error {
  /** @param names those of the tags for its chart */
  constructor(
    readonly failure: Omit<Failure, "chart">,
    readonly names: readonly string[],
  ) {
    super(failure.text.en);
  }
}

/** The test or the flows are faulty, or a limit was reached. That says nothing of the plant. */
export class Refused extends Error {
  constructor(readonly problems: readonly Text[]) {
    super(problems[0]?.en);
  }
}
