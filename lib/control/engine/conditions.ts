// The conditions of one block, and what they remember through edits and restarts.
import { groupBy } from "../../base/group-by";
import { ConditionRow, type Verdict } from "./condition";
import type { Condition } from "./condition-settings";
import type { Input, Inputs } from "./inputs";
import { sameSubjects } from "./subject";
import type { WallClock } from "./wall-clock";

const isOfSameSubject = (a: ConditionRow, b: ConditionRow): boolean => sameSubjects(a.subjects, b.subjects);

const hasSameNumbers = (a: ConditionRow, b: ConditionRow): boolean =>
  a.condition.limit === b.condition.limit && a.condition.until === b.condition.until;

/**
 * Finds each row's earlier self. Unchanged rows are paired first. Rows with a changed number are then paired in their
 * order, unless some like them have come or gone: a new row must not take another's memory.
 */
function pairUp(rows: readonly ConditionRow[], earlier: readonly ConditionRow[]): Map<ConditionRow, ConditionRow> {
  const pairs = new Map<ConditionRow, ConditionRow>();
  const free = new Set(earlier);
  const pair = (row: ConditionRow, partner: ConditionRow | undefined): void => {
    if (!partner) return;
    pairs.set(row, partner);
    free.delete(partner);
  };
  const freeLike = (row: ConditionRow): ConditionRow[] => [...free].filter((other) => isOfSameSubject(row, other));
  for (const row of rows)
    pair(
      row,
      freeLike(row).find((other) => hasSameNumbers(row, other)),
    );
  for (const row of rows.filter((one) => !pairs.has(one))) {
    const unpaired = rows.filter((other) => !pairs.has(other) && isOfSameSubject(row, other));
    const candidates = freeLike(row);
    if (candidates.length === unpaired.length) pair(row, candidates[0]);
  }
  return pairs;
}

/**
 * How the stored state knows each row: `level above 2 of 3` is the second of three that test `level` in that way.
 * Once a row has come or gone among them, nobody can say which is which, and none is known again.
 */
function keysOf(rows: readonly ConditionRow[]): string[] {
  const alike = groupBy(rows, ({ subject }) => subject.key);
  return rows.map((row) => {
    const group = alike.get(row.subject.key) ?? [];
    return `${row.subject.key} ${group.indexOf(row) + 1} of ${group.length}`;
  });
}

/** Release 0.2.0 stored no count. */
const isAmong = (stored: readonly string[], key = ""): boolean =>
  stored.includes(key) || stored.includes(key.replace(/ of \d+$/, ""));

export class Conditions<C extends Condition = Condition> {
  /** None while its block's settings are bad. */
  rows: readonly ConditionRow<C>[] = [];
  /** The rows of the last sound settings. */
  private lastRows: readonly ConditionRow<C>[] | undefined;
  private keys: readonly string[] = [];

  /** @param atStart the last value of `held` */
  constructor(
    private readonly wallClock: WallClock,
    private readonly atStart = "",
  ) {}

  get inputs(): Input[] {
    return this.rows.flatMap(({ inputs }) => inputs);
  }

  /** What to store: the rows that hold by their `until`. Undefined if there are none. */
  get held(): string | undefined {
    const keys = this.lastRows ? this.keys.filter((_, index) => this.lastRows?.[index]?.held).join("\n") : this.atStart;
    return keys || undefined;
  }

  /** When a schedule among them must be looked at again. */
  get wakeAt(): number {
    return this.rows.some(({ condition }) => condition.schedule) ? this.wallClock.nextMinuteAt : Infinity;
  }

  /**
   * A changed number loses nothing, and neither does a rename.
   * @param conditions undefined while the settings are bad. What was held is kept for when they are mended.
   * @returns whether a row has come or gone, or has another tag or test
   */
  bind(conditions: readonly C[] | undefined, inputs: Inputs): boolean {
    this.rows = (conditions ?? []).map((condition) => new ConditionRow(condition, inputs, this.wallClock));
    if (!conditions) return false;
    const { rows, lastRows } = this;
    const pairs = pairUp(rows, lastRows ?? []);
    const stored = lastRows ? [] : this.atStart.split("\n");
    this.lastRows = rows;
    this.keys = keysOf(rows);
    for (const [index, row] of rows.entries()) {
      const before = pairs.get(row);
      row.held = before?.held ?? isAmong(stored, this.keys[index]);
      row.hasHeld = before?.hasHeld ?? false;
    }
    return lastRows !== undefined && (pairs.size < rows.length || pairs.size < lastRows.length);
  }

  /** Call it once in each step. @returns a verdict for each row */
  follow(): Verdict[] {
    return this.rows.map((row) => row.follow());
  }
}
