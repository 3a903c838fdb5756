// The plant under test: the real one, on a simulated site that outlasts its restarts.
import { clockThat } from "../base/clock";
import { Signal } from "../base/signal";
import type { Connect } from "../link/link";
import { inSameProcess } from "../link/same-process";
import { Plant } from "../plant/plant";
import type { Simulation } from "../simulation/simulation";
import { Site } from "../simulation/site";
import { MemoryState } from "../store/memory-state";
import type { ErrorListener, NodeHost, RunningNodes } from "./node-host";
import type { SkippingClock } from "./skipping-clock";
import type { TestFlows } from "./test-flows";

/** Its modules keep their relays and its tanks go on filling while no plant runs. */
class LastingSite extends Site {
  override connect(key: string, baudRate: number): Simulation {
    return [...this.simulations].find((simulation) => simulation.key === key) ?? super.connect(key, baudRate);
  }

  override release(): void {
    // The next plant finds it as it is.
  }

  override remove(): void {
    // The next plant has the same nodes.
  }
}

function outOfBounds(): never {
  throw new Error("A test has reached for a port or a file");
}

const NO_FILES = { journal: outOfBounds, history: outOfBounds, waitForWrites: (): void => undefined };

export class TestPlant {
  readonly site: Site;
  /** A new plant has applied the flows, and has yet to send its first frame. */
  readonly started = new Signal<Plant>();
  /** Undefined while none runs. */
  plant: Plant | undefined;
  nodes: RunningNodes | undefined;
  private readonly memory = new MemoryState();
  /** The timers of a plant that has ended are dropped. */
  private life: { isOver: boolean } = { isOver: true };

  constructor(
    readonly flows: TestFlows,
    readonly clock: SkippingClock,
    private readonly host: NodeHost,
    private readonly errors: ErrorListener,
  ) {
    this.site = new LastingSite(clock);
  }

  start(): void {
    const life = { isOver: false };
    const clock = clockThat(this.clock, (action) => life.isOver || action());
    const plant = new Plant(clock, outOfBounds, NO_FILES, { site: this.site, memory: this.memory });
    const connect: Connect = (listener) => {
      const link = inSameProcess(clock, listener, plant);
      plant.applied.on((cause) => {
        this.plant = cause === "shutdown" ? undefined : plant;
        if (this.plant) this.started.emit(plant);
      });
      // With no storage, it opens no journal.
      return { ...link, send: (request) => link.send(request.type === "open" ? { type: "open", owed: [] } : request) };
    };
    this.life = life;
    this.nodes = this.host.start(this.flows, clock, connect, this.errors);
  }

  /** Its process is gone. Without a shutdown before it, that is a crash. */
  end(): void {
    this.life.isOver = true;
    this.plant = undefined;
    this.nodes = undefined;
    for (const simulation of this.site.simulations) simulation.cutOff();
  }
}
