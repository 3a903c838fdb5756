import type { Clock } from "../base/clock";
import { ATTRIBUTE, NkwodModule, type NkwodLayout } from "./nkwod";
import { OneShot } from "./one-shot";
import type { SimModuleOptions } from "./sim-module";
import type { Relay } from "./terminals";

const POWER_ON_STATES = 112;
const PULSE_TIMES = 116;
const OUTPUT = ATTRIBUTE.readable | ATTRIBUTE.writable;
const SETTING = OUTPUT | ATTRIBUTE.configurable;

const LAYOUT: NkwodLayout = {
  model: "S7244",
  firstNumber: 1,
  inputs: 4,
  relays: 4,
  firstRegister: 100,
  moreBlocks: [
    { count: 4, isCoil: true, attributes: OUTPUT },
    { count: 4, isCoil: true, attributes: SETTING },
    { count: 4, isCoil: false, attributes: SETTING },
  ],
};

export class SimS7244 extends NkwodModule {
  private readonly pulseEnds: readonly OneShot[];

  constructor(clock: Clock, options: SimModuleOptions) {
    super(LAYOUT, clock, options);
    this.pulseEnds = this.relays.map(() => new OneShot(clock));
    this.store(POWER_ON_STATES, [0, 0, 0, 0]);
    this.store(PULSE_TIMES, [0, 0, 0, 0]);
  }

  /** A relay with a pulse time drops that long after the last "on". */
  protected override command(relay: Relay, on: boolean): void {
    const index = this.relays.indexOf(relay);
    const pulseMs = this.peek(PULSE_TIMES + index);
    if (on && pulseMs > 0) this.pulseEnds[index]?.start(pulseMs, () => super.command(relay, false));
    else this.pulseEnds[index]?.cancel();
    super.command(relay, on);
  }

  protected override boot(): void {
    super.boot();
    this.relays.forEach((relay, index) => this.command(relay, this.peek(POWER_ON_STATES + index) !== 0));
  }

  protected override halt(): void {
    for (const pulseEnd of this.pulseEnds) pulseEnd.cancel();
  }
}
