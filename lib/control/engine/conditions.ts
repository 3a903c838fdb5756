// The conditions of one block, and what they remember through edits and restarts.
import { tagKey } from "../../tags/names";
import { ConditionRow, type Verdict } from "./condition";
import type { Condition } from "./condition-settings";
import type { Input, Inputs } from "./inputs";
import { sameSubjects } from "./subject";
import type { WallClock } from "./wall-clock";

const hasUntil = ({ condition }: ConditionRow): boolean => condition.until !== undefined;

const isAlike = (a: ConditionRow, b: ConditionRow): boolean =>
  sameSubjects(a.subjects, b.subjects) && hasUntil(a) === hasUntil(b);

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
  const freeLike = (row: ConditionRow): ConditionRow[] => [...free].filter((other) => isAlike(row, other));
  for (const row of rows)
    pair(
      row,
      freeLike(row).find((other) => hasSameNumbers(row, other)),
    );
  for (const row of rows.filter((one) => !pairs.has(one))) {
    const unpaired = rows.filter((other) => !pairs.has(other) && isAlike(row, other));
    const candidates = freeLike(row);
    if (candidates.length === unpaired.length) pair(row, candidates[0]);
  }
  return pairs;
}

/**
 * How the stored state knows a row: `level above 2 of 3` is the second of three that test `level` in that way and have
 * an `until`. Once a row has come or gone among them, nobody can say which is which, and none is known again.
 * The names of limits that are tags follow.
 */
function keyOf(row: ConditionRow, rows: readonly ConditionRow[]): string {
  const alike = rows.filter((other) => other.subject.key === row.subject.key && hasUntil(other));
  const { limit, until } = row.condition;
  const limitTags = [limit, until].filter((value) => typeof value === "string").map(tagKey);
  return [row.subject.key, alike.indexOf(row) + 1, "of", alike.length, ...limitTags].join(" ");
}

/** Release 0.2.0 stored only a row's place, among all that test its tag in its way. */
function isStored(row: ConditionRow, rows: readonly ConditionRow[], stored: readonly string[]): boolean {
  const place = rows.filter(({ subject }) => subject.key === row.subject.key).indexOf(row) + 1;
  return stored.includes(keyOf(row, rows)) || stored.includes(`${row.subject.key} ${place}`);
}

export class Conditions<C extends Condition = Condition> {
  /** None while its block's settings are bad. */
  rows: readonly ConditionRow<C>[] = [];
  /** The rows of the last sound settings. */
  private lastRows: readonly ConditionRow<C>[] | undefined;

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
    const { lastRows } = this;
    const keys = lastRows?.flatMap((row) => (row.held ? keyOf(row, lastRows) : [])).join("\n") ?? this.atStart;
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
    for (const row of rows) row.held = pairs.get(row)?.held ?? isStored(row, rows, stored);
    return lastRows !== undefined && (pairs.size < rows.length || pairs.size < lastRows.length);
  }

  /** Call it once in each step. @returns a verdict for each row */
  follow(): Verdict[] {
    return this.rows.map((row) => row.follow());
  }
}
