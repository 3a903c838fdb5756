// An `rs485-sim` node whose conditions stand in for its payload.
import type { Clock } from "../base/clock";
import type { Input, InputSource } from "../control/engine/inputs";
import { applySimAction, type SimTarget } from "./sim-actions";
import type { SimSettings } from "./sim-settings";
import { simValueOf } from "./sim-value";
import { Watch } from "./watch";

/** These are done once, each time that the conditions come to hold. */
const MOMENTARY: readonly SimSettings["action"][] = ["press", "power-cycle"];

export class SimRule {
  /** What it last acted on. Undefined until its first look. */
  result: boolean | undefined;
  /** Since when its conditions have said otherwise. */
  private differsSince: number | undefined;
  private readonly watch: Watch;

  /** @param told is given each new result */
  constructor(
    private readonly id: string,
    private readonly settings: SimSettings,
    private readonly clock: Clock,
    public target: SimTarget,
    private told: (result: boolean) => void,
  ) {
    this.watch = new Watch(settings.conditions, clock);
  }

  get inputs(): Input[] {
    return this.watch.inputs;
  }

  /** After each deploy, since its names may then mean other tags. */
  bind(target: SimTarget, inputs: InputSource, told: (result: boolean) => void): void {
    const hasMoved = target.simulated !== this.target.simulated || target.id !== this.target.id;
    if (hasMoved) this.result = undefined;
    this.target = target;
    this.told = told;
    this.watch.bind(inputs);
    if (this.result !== undefined) told(this.result);
  }

  /** @returns when to look again if nothing changes */
  look(): number {
    const now = this.clock.now();
    // A pump does not stop because the plant that watches it has lost a value.
    const holds = this.watch.look() ?? this.result ?? false;
    this.differsSince = holds === this.result ? undefined : (this.differsSince ?? now);
    if (this.result === undefined || now >= this.actsAt) this.act(holds);
    return Math.min(this.actsAt, this.watch.wakeAt);
  }

  private get actsAt(): number {
    return (this.differsSince ?? Infinity) + this.settings.delayMs;
  }

  private act(holds: boolean): void {
    const hasRisen = holds && this.result === false;
    this.result = holds;
    this.differsSince = undefined;
    if (hasRisen || !MOMENTARY.includes(this.settings.action))
      applySimAction(this.target, this.settings, simValueOf(holds), this.id);
    this.told(holds);
  }
}
