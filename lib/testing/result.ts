// What is asked of a run of tests, and what comes back. All of it is plain data.
import type { Trouble } from "../base/fault";
import type { Language, Text } from "../base/text";
import type { Station } from "../tags/names";
import type { TagValue } from "../tags/reading";
import type { Config } from "../tags/settings";
import type { FlowNode } from "../tags/stations";
import type { ValueType } from "../tags/tag";

/** For one run, in real time. */
export const LONGEST_RUN_MS = 5 * 60_000;
export const LONGEST_SEARCH_SECONDS = 3600;

export interface Job {
  /** As a flows file holds them. They need not be deployed. */
  readonly flows: readonly (FlowNode & Config)[];
  /** The ids of the `io-test` nodes to run. Left out, all that are enabled. */
  readonly only?: readonly string[];
  /** Set to search too, for so long for each test that has `never` rules and has passed. */
  readonly search?: { readonly seconds: number; readonly seed?: number };
  /** That of the nodes' own errors, which come in one language only. Left out, English. */
  readonly language?: Language;
}

/** One tag in a timing chart. */
export interface Trace {
  readonly name: string;
  readonly type: ValueType;
  readonly unit?: string;
  /** In ms since the test began, oldest first. `null` is unknown. A value lasts until the next point. */
  readonly points: readonly (readonly [atMs: number, value: TagValue | null])[];
}

/** It ends at the failure. It begins when the plant has first read its modules, unless there was too much to show. */
export interface Chart {
  readonly fromMs: number;
  readonly toMs: number;
  /** The tags that the failure is about come first, and then what they rest on. */
  readonly traces: readonly Trace[];
  /** When each step began, by its number. */
  readonly steps: readonly { readonly step: number; readonly atMs: number }[];
}

export interface Failure {
  /** The step that was running, counted from 1. Left out, all steps were over. */
  readonly step?: number;
  /** The `never` rule that was broken, counted from 1. Left out, the step itself failed. */
  readonly rule?: number;
  /** Since the test began. */
  readonly atMs: number;
  /** Which step or rule, at what simulated time, what was wanted and what was found. */
  readonly text: Text;
  /** The reasons, in the blocks' own words, one to a line. */
  readonly why: readonly Text[];
  readonly chart: Chart;
}

export interface SearchResult {
  readonly seed: number;
  readonly runs: number;
  /** Such as "Not found in 120 runs". */
  readonly text: Text;
  readonly found?: {
    /** As an `io-test` node stores them. With the test's `startAt` and rules, they make a test that fails. */
    readonly steps: readonly Config[];
    /** The same, one line each. */
    readonly lines: readonly Text[];
    readonly failure: Failure;
  };
}

/** A test in a subflow has one for each instance. */
export interface TestResult {
  /** That of its node in the flows. */
  readonly id: string;
  /** It may be empty. */
  readonly name: string;
  readonly station: Station;
  /** `refused`: the test or the flows are faulty, or a limit was reached, so there is no verdict on the plant. */
  readonly verdict: "passed" | "failed" | "refused";
  readonly simulatedMs: number;
  /** Set if its own steps failed. */
  readonly failure?: Failure;
  /** Why it was refused, one cause to a line. */
  readonly problems: readonly Text[];
  /** What its reader should know whatever the verdict, such as a wire from a node that did not run. */
  readonly notes: readonly Text[];
  /** Set if it was searched. A find makes the verdict `failed`. */
  readonly search?: SearchResult;
}

/** How a job stands. */
export interface Progress {
  /** How many results there will be. Undefined until the flows have been read. */
  readonly total?: number;
  readonly results: readonly TestResult[];
  readonly done: boolean;
  /** Why it ended early. */
  readonly fault?: Trouble;
}
