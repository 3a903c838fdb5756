// Runs the built package on simulated time, inside Node-RED's process.
import type { Clock } from "../../lib/base/clock";
import { VirtualClock } from "../../lib/base/virtual-clock";

/** `steps` times over, the probe `toggle` sends true or false in turn, and `stepMs` pass. */
export interface Simulation {
  readonly steps: number;
  readonly stepMs: number;
  readonly toggle?: string;
}

const clock = new VirtualClock();
let level = false;

/** Makes the package's own clock follow the simulated one. It must be called before any flow starts. */
export function takeOver(systemClock: Clock): void {
  systemClock.now = () => clock.now();
  systemClock.wall = () => clock.wall();
  systemClock.at = (time, action) => clock.at(time, action);
  systemClock.exactlyAt = systemClock.at;
  systemClock.holdUntil = (time) => clock.holdUntil(time);
  Object.assign(systemClock, { leadMs: clock.leadMs });
}

export async function simulate(
  { steps, stepMs, toggle }: Simulation,
  send: (id: string, payload: boolean) => void,
): Promise<void> {
  for (let step = 0; step < steps; step++) {
    if (toggle) send(toggle, (level = !level));
    await clock.advance(stepMs);
  }
}
