// Follows one cause through the blocks. It looks only at those that the cause can reach. So a chain in which each block
// has rows of its own, as counters do, takes time by the square of its length.
import { addToGroup } from "../../base/group-by";
import { byStrength, extended, FALSE, fixedAt, LEVELS, negated, strongest, TRUE, UNKNOWN, UNTOUCHED } from "./outcome";
import type { Change, Move, Outcome, Path } from "./outcome";
import { compareEdges, nameOf, sameEdge, type Cause, type Source, type Test, type Unit, type View } from "./unit";

/** The limits of a test that are tags. */
export const limitTags = ({ edges }: Test): Source[] => [edges?.on.tag, edges?.off.tag].flatMap((tag) => tag ?? []);

const isMove = (change: string): change is Move => Object.hasOwn(LEVELS, change);

/** Ranges only narrow and paths only get stronger, so blocks that feed each other come to rest. */
function improved(old: Outcome, next: Outcome): Outcome {
  const low = Math.max(old.low, next.low);
  const high = Math.min(old.high, next.high);
  const better = (Object.entries(next.changes) as [Change, Path | undefined][]).filter(([change, path]) => {
    const known = old.changes[change];
    const possible = !isMove(change) || (LEVELS[change] >= low && LEVELS[change] <= high);
    return path && possible && (!known || byStrength(path, known) < 0);
  });
  if (low === old.low && high === old.high && better.length === 0) return old;
  return { low, high, changes: { ...old.changes, ...Object.fromEntries(better) } };
}

/** One cause, followed to its end. */
export interface Traced extends View {
  /** That of each tag that the cause reaches. */
  readonly outcomes: ReadonlyMap<Source, Outcome>;
}

class Trace implements Traced {
  readonly outcomes = new Map<Source, Outcome>();

  constructor(private readonly cause: Cause) {}

  of(source: Source): Outcome {
    return this.outcomes.get(source) ?? UNTOUCHED;
  }

  isLost({ device }: Parameters<View["isLost"]>[0]): boolean {
    return "lost" in this.cause && this.cause.lost === device;
  }

  judge(test: Test | undefined): Outcome {
    if (!test) return UNTOUCHED;
    const outcome = test.edges ? this.compare(test, test.edges) : this.of(test.source);
    return test.positive ? outcome : negated(outcome);
  }

  holds(test: Test): boolean | undefined {
    const { low, high } = this.judge(test);
    if (low === TRUE || high < TRUE) return low === TRUE;
    const { cause } = this;
    if (!("source" in cause) || cause.source !== test.source || !cause.edge || !test.edges) return undefined;
    if (cause.edge.exact || test.edges.on.exact) return undefined;
    const sense = test.positive ? 1 : -1;
    if (sense * compareEdges(cause.edge, test.edges.on) > 0) return true;
    return sense * compareEdges(cause.edge, test.edges.off) < 0 ? false : undefined;
  }

  /** @returns the sources that the cause acts on */
  begin(): Source[] {
    const { cause } = this;
    const sources = "lost" in cause ? cause.lost.channels : [cause.source];
    // That a number has passed one edge says nothing of the others, so `compare` deals with it.
    if ("lost" in cause || !cause.edge)
      for (const source of sources) this.outcomes.set(source, fixedAt("lost" in cause ? "unknown" : cause.move));
    return [...sources];
  }

  /** `TRUE` means that the number is on the high side, or is the code. */
  private compare(test: Test, { on, off }: NonNullable<Test["edges"]>): Outcome {
    const { cause } = this;
    const compared = [test.source, ...limitTags(test)].map((tag) => this.of(tag));
    const unknown = compared.find(({ low }) => low === UNKNOWN);
    if (unknown) return unknown;
    if ("source" in cause && cause.source === test.source) {
      // Each limit has a row of its own.
      if (!cause.edge) return UNTOUCHED;
      const decisive = (cause.move === "true") === test.positive ? on : off;
      if (sameEdge(cause.edge, decisive)) return fixedAt(cause.move);
      const isOtherCode = cause.edge.exact && on.exact && cause.edge.tag === on.tag;
      if (isOtherCode && cause.move === "true") return fixedAt("false");
    }
    const { changes } = this.of(test.source);
    const either = on.exact ? strongest(changes.true, changes.false) : undefined;
    const step = { dependsOn: [nameOf(test)] };
    return {
      low: FALSE,
      high: TRUE,
      changes: {
        true: extended(either ?? changes.true, step),
        false: extended(either ?? changes.false, step),
        unknown: strongest(...compared.map((outcome) => outcome.changes.unknown)),
      },
    };
  }
}

/** @returns a function that gives the units which look at a source */
export function readersAmong(units: readonly Unit[]): (source: Source) => readonly Unit[] {
  const readers = new Map<Source, Unit[]>();
  for (const unit of units) {
    const tested = unit.tests.flatMap((test) => [test.source, ...limitTags(test)]);
    for (const source of [unit.tag, ...(unit.peers ?? []), ...tested]) addToGroup(readers, source, unit);
  }
  return (source) => readers.get(source) ?? [];
}

export function tracer(units: readonly Unit[]): (cause: Cause) => Traced {
  const readersOf = readersAmong(units);

  const spread = (trace: Trace): void => {
    const open = new Set<Unit>();
    const openLast = new Set<Unit>();
    const wakeReaders = (source: Source): void => {
      for (const reader of readersOf(source)) (reader.last ? openLast : open).add(reader);
    };
    const drain = (queue: Set<Unit>): void => {
      for (const unit of queue) {
        queue.delete(unit);
        const before = trace.of(unit.tag);
        const after = improved(before, unit.outcome(trace));
        if (after === before) continue;
        trace.outcomes.set(unit.tag, after);
        wakeReaders(unit.tag);
      }
    };
    trace.begin().forEach(wakeReaders);
    while (open.size + openLast.size > 0) {
      drain(open);
      drain(openLast);
    }
  };

  return (cause) => {
    const trace = new Trace(cause);
    // The first round finds the ranges. The second follows only the changes that they leave possible.
    spread(trace);
    for (const [source, outcome] of trace.outcomes) trace.outcomes.set(source, { ...outcome, changes: {} });
    spread(trace);
    return trace;
  };
}
