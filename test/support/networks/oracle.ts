// What the tags of a network may be, worked out from what a test did to the modules. It imports nothing of the product.
// A reading takes time and may be lost, so each tag has a list of possible values, in which `undefined` is unknown.
import { TIMES_MS } from "./random";

/** How old a reading can be: while all is well, and on a troubled wire. */
const LAG_MS = { calm: 600, troubled: 1800 };

/** After an outage or a start, every module has been found and read again within this time. */
export const RECOVERY_MS = 3500;

export const surely = (values: unknown[], value: unknown) => values.every((other) => other === value);

const needsAll =
  (work) =>
  (...operands) =>
    operands.includes(undefined) ? [undefined] : [work(...operands)];

const decidedBy =
  (value: boolean) =>
  (...operands) =>
    operands.includes(value) ? [value] : needsAll(() => !value)(...operands);

/** What each operation of a formula may give for one value of each operand. */
const OPERATIONS = {
  and: decidedBy(false),
  or: decidedBy(true),
  not: needsAll((value) => !value),
  if: (condition, a, b) => [condition === undefined ? undefined : condition ? a : b],
  known: (value) => (value === undefined ? [false, undefined] : [true]),
  max: needsAll(Math.max),
  "-": needsAll((a, b) => a - b),
  ">": needsAll((a, b) => a > b),
};

/** Every way to take one value from each list. */
const casesOf = (lists: unknown[][]) =>
  lists.reduce<unknown[][]>(
    (cases, list) => cases.flatMap((earlier) => [...new Set(list)].map((value) => [...earlier, value])),
    [[]],
  );

/** Remembers when each value was last there. */
export class Recent {
  private readonly lastAt = new Map<unknown, number>();
  private values = [];

  constructor(private readonly clock: { now(): number }) {}

  /** From now on it is one of these. */
  set(...values: unknown[]) {
    for (const value of this.values) this.lastAt.set(value, this.clock.now());
    this.values = values;
    return this;
  }

  within(ms: number) {
    const earlier = [...this.lastAt].filter(([, at]) => this.clock.now() - at <= ms).map(([value]) => value);
    return [...new Set([...this.values, ...earlier])];
  }
}

export class Oracle {
  /** The node that a deploy has disabled. */
  disabled = "";
  /** Until when each module is silent, and since when. */
  readonly silences = [0, 1, 2].map(() => ({ from: 0, until: 0 }));
  /** When the last outage, mishap, deploy or start was over. */
  troubledUntil = 0;
  /** The closures that the counter must have counted, and those that there were. */
  readonly closures = { least: 0, most: 0 };
  private wasOpen = false;
  private readonly sources = new Map<string, { module?: number; recent: Recent }>();
  private readonly results = new Map<string, unknown[]>();
  private readonly memories = new WeakMap<object, { recent: Recent; settled: Set<unknown> }>();

  constructor(private readonly clock: { now(): number }) {}

  get calm() {
    return this.clock.now() > this.troubledUntil + RECOVERY_MS;
  }

  get lagMs() {
    return this.calm ? LAG_MS.calm : LAG_MS.troubled;
  }

  /** A channel or a relay of `module` has changed, or without one a value that messages give. */
  set(name: string, module: number | undefined, ...values: unknown[]) {
    if (!this.sources.has(name)) this.sources.set(name, { module, recent: new Recent(this.clock) });
    this.sources.get(name).recent.set(...values);
  }

  valuesOf(tag: string | number): unknown[] {
    if (typeof tag === "number") return [tag];
    if (tag === this.disabled) return [undefined];
    if (this.results.has(tag)) return this.results.get(tag);
    if (tag === "Tank/online") return this.online(this.silences[2]);
    const { module, recent } = this.sources.get(tag);
    const silence = this.silences[module];
    const now = this.clock.now();
    if (silence && now < silence.until && now - silence.from > LAG_MS.troubled) return [undefined];
    return [...recent.within(this.lagMs), ...(this.calm ? [] : [undefined])];
  }

  /** The lengths that a time may have. */
  timesOf(time: string | number) {
    if (typeof time === "number") return [time];
    return this.valuesOf(time).map((seconds: number) => seconds && seconds * 1000);
  }

  /** @param given values to take in place of those of some tags */
  workOut(tree, given = {}): unknown[] {
    if (!Array.isArray(tree)) return given[tree] ?? this.valuesOf(tree);
    const [operation, ...operands] = tree;
    const cases = casesOf(operands.map((operand) => this.workOut(operand, given)));
    return [...new Set(cases.flatMap((values) => OPERATIONS[operation](...values)))];
  }

  /** Whether a condition holds. Call it often, since `until` has a memory. */
  verdictsOf(row): unknown[] {
    const { tag, test, limit, until = limit } = row;
    const values = this.valuesOf(tag);
    if (limit === undefined) return values.map((value) => (value === undefined ? value : String(value) === test));
    const beyond = (value, edge) => (test === "above" ? value > edge : value < edge);
    const { settled: held } = this.memoryOf(row);
    const verdicts = new Set();
    const canCross = [limit, until].includes("Setpoint") && ![limit, until].includes("mark");
    for (const value of values)
      for (const first of this.valuesOf(limit))
        for (const last of this.valuesOf(until))
          for (const holding of held) {
            const known = ![value, first, last].includes(undefined);
            const isBetween = canCross && !holding && beyond(value, first) && !beyond(value, last);
            verdicts.add(known && !isBetween ? beyond(value, first) || (holding && beyond(value, last)) : undefined);
          }
    if (!verdicts.has(undefined)) held.clear();
    for (const verdict of verdicts) if (verdict !== undefined) held.add(verdict);
    return [...verdicts];
  }

  /** Works out the blocks that have a value, in their order. */
  follow(nodes) {
    for (const node of nodes) {
      if (node.type === "io-logic") this.results.set(node.name, this.delayed(node, this.combined(node)));
      if (node.type === "io-formula") this.results.set(node.name, this.orUnknown(this.workOut(node.tree)));
      if (node.type === "io-counter") this.count(node);
      if (node.type === "io-alarm") this.results.set(node.name, this.alarmed(node));
    }
  }

  private online({ from, until }) {
    const now = this.clock.now();
    if (now < until && now - from > LAG_MS.troubled) return [false, undefined];
    return this.calm ? [true] : [true, false, undefined];
  }

  private orUnknown(values: unknown[]) {
    return [...new Set([...values, ...(this.calm ? [] : [undefined])])];
  }

  /** An unknown value does not clear an alarm, so one that was active may stay true. */
  private alarmed(node) {
    const causes = this.verdictsOf({ tag: node.source, test: node.when, limit: node.limit });
    const { settled } = this.memoryOf(node);
    if (causes.includes(true)) settled.add(true);
    if (surely(causes, false)) settled.delete(true);
    return settled.has(true) ? [...causes, true] : causes;
  }

  /** A closure is sure to be counted only if the contact was known all along. */
  private count({ name, source }) {
    const values = this.valuesOf(source);
    const { closures } = this;
    if (this.wasOpen && surely(values, true)) closures.least++;
    this.wasOpen = values.includes(false) && !values.includes(undefined) && (this.wasOpen || surely(values, false));
    this.set(name, undefined, closures.least, closures.most);
  }

  private combined({ name, rule, conditions, onDelayMs, offDelayMs }) {
    if (name === this.disabled) return [undefined];
    const needed = { all: conditions.length, any: 1 }[rule] ?? rule;
    const results = casesOf(conditions.map((row) => this.verdictsOf(row))).map((verdicts) => {
      const count = (value) => verdicts.filter((verdict) => verdict === value).length;
      return count(true) >= needed ? true : count(true) + count(undefined) < needed ? false : undefined;
    });
    const lacksTime = [onDelayMs, offDelayMs].some((time) => this.timesOf(time).includes(undefined));
    return this.orUnknown(lacksTime ? [...results, undefined] : results);
  }

  /** A result shows once it has lasted for its delay, and then for as long as the other has not. */
  private delayed(node, results: unknown[]) {
    const { recent, settled } = this.memoryOf(node);
    const delaysTo = (value) => this.timesOf(value ? node.onDelayMs : node.offDelayMs);
    const shortest = (value) => Math.min(...delaysTo(value).map((ms) => ms ?? TIMES_MS[0]));
    const delayTo = (value) => Math.max(...delaysTo(value).map((ms) => ms ?? TIMES_MS[1]));
    recent.set(...results, ...[true, false].filter((value) => !results.includes(value)).map((value) => `not ${value}`));
    for (const value of [true, false]) {
      // The oracle looks only now and then, so it sees a delay a little shorter or longer than it is.
      const mayHaveLasted = !recent.within(shortest(value) - 100).includes(`not ${value}`);
      if (mayHaveLasted) settled.add(value);
      const seen = recent.within(delayTo(value) + 100);
      if (mayHaveLasted && !seen.includes(!value) && !seen.includes(undefined)) settled.delete(!value);
    }
    const shown = [...settled].filter((value) => recent.within(delayTo(!value) + 100).includes(value));
    const unknown = recent.within(Math.max(delayTo(true), delayTo(false)) + 100).includes(undefined);
    return unknown || shown.length === 0 ? [...shown, undefined] : shown;
  }

  private memoryOf(owner: object) {
    if (!this.memories.has(owner))
      this.memories.set(owner, { recent: new Recent(this.clock), settled: new Set([true, false]) });
    return this.memories.get(owner);
  }
}
