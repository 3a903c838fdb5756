// Conditions that belong to no block: those of an `rs485-sim` node, or of a test. They outlast deploys and restarts.
import type { Clock } from "../base/clock";
import { ConditionRow } from "../control/engine/condition";
import type { Condition } from "../control/engine/condition-settings";
import type { Input, InputSource } from "../control/engine/inputs";
import { msToNextMinute } from "../control/engine/schedule";

export class Watch {
  rows: readonly ConditionRow[] = [];
  /** Whether each row held at the last look. */
  verdicts: readonly (boolean | undefined)[] = [];

  constructor(
    private readonly conditions: readonly Condition[],
    private readonly clock: Clock,
  ) {}

  get inputs(): Input[] {
    return this.rows.flatMap(({ inputs }) => inputs);
  }

  /** When a period among them must be looked up again. */
  get wakeAt(): number {
    const hasPeriod = this.conditions.some(({ schedule }) => schedule);
    return hasPeriod ? this.clock.now() + msToNextMinute(this.clock.wall()) : Infinity;
  }

  bind(inputs: InputSource): void {
    const { clock, rows } = this;
    const wallClock = {
      doubt: undefined,
      get time(): number {
        return clock.wall();
      },
    };
    this.rows = this.conditions.map((condition) => new ConditionRow(condition, inputs, wallClock));
    for (const [index, row] of this.rows.entries()) row.held = rows[index]?.held ?? false;
  }

  /** Whether all hold. Undefined if none is false, and one is unknown. */
  look(): boolean | undefined {
    const verdicts = this.rows.map((row) => row.follow().holds);
    this.verdicts = verdicts;
    if (verdicts.includes(false)) return false;
    return verdicts.includes(undefined) ? undefined : true;
  }
}
