import type { Clock } from "../base/clock";
import { Wakeup } from "../base/wakeup";
import type { InputSource } from "../control/engine/inputs";
import type { SimTarget } from "./sim-actions";
import { SimRule } from "./sim-rule";
import type { SimSettings } from "./sim-settings";
import { Simulation } from "./simulation";

/** Rules that undo each other never come to rest, so there is at least this long between two looks. */
const LOOK_GAP_MS = 10;

/** All that is simulated around one plant: the devices of its simulator buses, and the rules that move their inputs. */
export class Site {
  readonly simulations = new Set<Simulation>();
  /** By the id of their node. */
  readonly rules = new Map<string, SimRule>();
  private lookedAt = -Infinity;
  private readonly nextLook: Wakeup;

  constructor(private readonly clock: Clock) {
    this.nextLook = new Wakeup(clock, () => this.look());
  }

  /** What a bus is connected to. @param key tells the bus from every other */
  connect(key: string, baudRate: number): Simulation {
    const simulation = new Simulation(this.clock, baudRate, key);
    simulation.changed.on(() => this.lookSoon());
    this.simulations.add(simulation);
    return simulation;
  }

  /** Its bus has closed. */
  release(simulation: Simulation): void {
    this.simulations.delete(simulation);
    simulation.close();
  }

  /** Starts a node's rule, or gives the running one its tags anew. */
  bind(
    id: string,
    settings: SimSettings,
    target: SimTarget,
    inputs: InputSource,
    told: (result: boolean) => void,
  ): void {
    const rule = this.rules.get(id) ?? new SimRule(id, settings, this.clock, target, told);
    this.rules.set(id, rule);
    rule.bind(target, inputs, told);
    this.lookSoon();
  }

  /** Ends a node's rule and its ramp. */
  remove(id: string): void {
    this.rules.delete(id);
    for (const { ramps } of this.simulations) ramps.set(id);
    if (this.rules.size === 0) this.nextLook.cancel();
  }

  /** Something that a rule may rest on has changed. */
  lookSoon(): void {
    if (this.rules.size > 0) this.nextLook.set(Math.max(this.clock.now(), this.lookedAt + LOOK_GAP_MS));
  }

  look(): void {
    const rules = [...this.rules.values()];
    const before = rules.map(({ result }) => result);
    this.lookedAt = this.clock.now();
    this.nextLook.set(rules.reduce((time, rule) => Math.min(time, rule.look()), Infinity));
    if (rules.some(({ result }, index) => result !== before[index])) this.lookSoon();
  }
}
