// The blocks whose result is a value: logic, duties, counters, and any kind that has no rule of its own.
import { combine } from "../../control/blocks/logic/rule";
import type { BlockOf, FlowBlock } from "../../flows";
import { tagUses } from "../../flows/tag-uses";
import { isRelay, type Binder } from "./binder";
import {
  byStrength,
  extended,
  FALSE,
  isCertain,
  judged,
  passedOn,
  strongest,
  TRUE,
  UNKNOWN,
  UNTOUCHED,
} from "./outcome";
import type { Outcome, Path } from "./outcome";
import { ending, failing, holding, losing, nameOf, type Test, type Unit, type View } from "./unit";

type Way = (view: View, test: Test) => Path | undefined;

/** The way by which `needed` of the tests change alike. Where the cause is not enough, the other tests decide. */
function together(view: View, tests: readonly Test[], way: Way, needed: number): Path | undefined {
  const paths = tests.map((test) => way(view, test));
  const taken = paths
    .flatMap((path) => path ?? [])
    .sort(byStrength)
    .slice(0, needed);
  const others = taken.length < needed ? tests.filter((_, index) => !paths[index]).map(nameOf) : [];
  const slowest = taken.toSorted((a, b) => b.delayMs - a.delayMs)[0];
  return taken.reduce(
    (whole: Path | undefined, path) => extended(whole, { ...path, delayMs: 0 }),
    extended(slowest, { dependsOn: others }),
  );
}

export function logicUnit(block: BlockOf<"io-logic">, binder: Binder): Unit {
  const { rule, conditions, onDelayMs, offDelayMs } = block.settings;
  const tests = binder.conditions(conditions);
  const toHold = rule === "all" ? tests.length : rule === "any" ? 1 : rule;
  const resultOf = (levels: readonly number[]): number => {
    const result = combine(
      rule,
      levels.map((level) => (level === UNKNOWN ? undefined : level === TRUE)),
    );
    return result === undefined ? UNKNOWN : result ? TRUE : FALSE;
  };
  return {
    tag: block,
    tests,
    outcome: (view) => ({
      low: resultOf(tests.map((test) => view.judge(test).low)),
      high: resultOf(tests.map((test) => view.judge(test).high)),
      changes: passedOn(block.name, {
        true: extended(together(view, tests, holding, toHold), { delayMs: onDelayMs }),
        false: extended(together(view, tests, ending, tests.length - toHold + 1), { delayMs: offDelayMs }),
        unknown: together(view, tests, losing, tests.length),
      }),
    }),
  };
}

/** Its tag rises and falls. Its `stop` is the end of every member's demand, which is certain once no stage holds. */
export function dutyUnit(block: BlockOf<"io-duty">, binder: Binder): Unit {
  const tests = binder.conditions(block.settings.stages);
  return {
    tag: block,
    tests,
    outcome(view) {
      const moves = passedOn(block.name, {
        true: strongest(...tests.map((test) => holding(view, test))),
        false: together(view, tests, failing, tests.length),
      });
      const idle = tests.every((test) => view.holds(test) === false);
      return {
        ...UNTOUCHED,
        changes: {
          ...moves,
          stop: idle ? judged(moves.false, true, nameOf(block)) : extended(moves.false, { dependsOn: [nameOf(block)] }),
        },
      };
    },
  };
}

/** For a block of which only its declaration is known: it is unknown while a tag that passes that on is. */
export function untracedUnit(block: FlowBlock, binder: Binder): Unit {
  const tests = tagUses(block.node).flatMap(({ name, accepts, effect }) => {
    const test = binder.isTrue(name, accepts);
    return test && effect?.unknown === "passes" ? test : [];
  });
  return {
    tag: block,
    tests,
    outcome(view): Outcome {
      const unknown = strongest(...tests.map((test) => losing(view, test)));
      const range = unknown && isCertain(unknown) ? { low: UNKNOWN, high: UNKNOWN } : UNTOUCHED;
      return { ...range, changes: passedOn(block.name, { unknown }) };
    },
  };
}

/** Each of its limits has a row. So a relay's starts are not followed into it, or every start would also be a stop. */
export function counterUnit(block: BlockOf<"io-counter">, binder: Binder): Unit {
  const declared = untracedUnit(block, binder);
  const source = binder.isTrue(block.settings.source);
  const reset = binder.isTrue(block.settings.resetTag);
  const counted = isRelay(source?.source) ? undefined : source;
  return {
    tag: block,
    tests: [source, reset].flatMap((test) => test ?? []),
    outcome(view) {
      const { low, high, changes } = declared.outcome(view);
      const moves = passedOn(block.name, { true: holding(view, counted), false: holding(view, reset) });
      return { low, high, changes: { ...moves, unknown: changes.unknown } };
    },
  };
}
