import { waitWhile } from "../../lib/base/clock";
import { VirtualClock } from "../../lib/base/virtual-clock";
import { BUS_DEFAULTS } from "../../lib/bus/settings";
import type { LiveModule } from "../../lib/io/device/live-module";
import { readNodeSettings } from "../../lib/io/device/settings";
import { M1507 } from "../../lib/devices/m1507";
import type { Model } from "../../lib/devices/model";
import { S7244 } from "../../lib/devices/s7244";
import { Plant } from "../../lib/plant/plant";
import { createSimModule, Wire, type SimModule } from "../../lib/simulator";
import { Random } from "../random";

const BAUD_RATE = BUS_DEFAULTS.baudRate;
const START_MS = 2000;
const PATIENCE_MS = 5000;

/** Loses or damages `share` of a wire's replies: half are lost, a quarter cut short, and a quarter have a wrong bit. */
export function addNoise(wire: Wire, share: number, seed: number): { spoiled: number } {
  const random = new Random(seed);
  const count = { spoiled: 0 };
  wire.onReply = (reply) => {
    if (random.between(0, 1) >= share) return undefined;
    count.spoiled++;
    const kind = random.below(4);
    const at = 1 + random.below(reply.length - 1);
    if (kind < 2) return [];
    const bytes = kind === 2 ? reply.subarray(0, at) : reply.with(at, (reply[at] ?? 0) ^ (1 << random.below(8)));
    return [{ bytes, delayMs: 0 }];
  };
  return count;
}

/** Two S7244s and an M1507 at default settings, and a pump that runs while the values of all three are known. */
export class PumpStation {
  readonly clock = new VirtualClock();
  readonly wire = new Wire(this.clock);
  readonly modules = (["S7244", "S7244", "M1507"] as const).map((model, index) =>
    this.wire.add(createSimModule(model, this.clock, { address: index + 1, baudRate: BAUD_RATE })),
  );
  readonly tally = { trips: 0, outages: 0, states: 0, wrongValues: 0, longestUnreadMs: 0 };
  private stoppedAt = -Infinity;
  private readonly plant = new Plant(this.clock, () => this.wire.transport());

  get running(): boolean {
    return this.modules[1]?.relay("DO1") === true;
  }

  async start(): Promise<this> {
    const {
      plant,
      modules: [contacts, relays],
    } = this;
    plant.addBus({ id: "bus", settings: { ...BUS_DEFAULTS, name: "noise", port: "noise" }, say: () => undefined });
    this.addNode(S7244, 1, { DI1: { name: "permit" } });
    this.addNode(S7244, 2, { DI1: { name: "stop" }, DO1: { name: "pump" } });
    this.addNode(M1507, 3, { AI0: { name: "level", min: 0, max: 100 } });
    const conditions = [
      { tag: "level", test: "below", limit: 90 },
      { tag: "stop", test: "false" },
    ];
    const ignore = (): void => undefined;
    const config = { output: "pump", demandTag: "permit", conditions };
    plant.blocks.open({ paths: () => undefined, flows: () => ({ edited: false, types: new Map() }) });
    plant.blocks.add(
      { id: "lock", name: "Interlock", stationId: "", type: "io-interlock", config },
      { updated: ignore, refused: ignore, say: ignore },
    );
    plant.apply("deploy");
    // A trip is reset at once, so that the next one counts too.
    const reset = (): void => void plant.blocks.command("lock", { reset: true }, { by: "" });
    relays?.relayMoved.on(({ on }) => on || this.keepResetting(reset));
    contacts?.setInput("DI1", true);
    await this.clock.advance(START_MS);
    if (!this.running) throw new Error("The pump has not started.");
    relays?.relayMoved.on(({ on }) => on || this.tripped());
    this.watch(plant.runtimes[0]?.live.modules ?? []);
    return this;
  }

  /** Silences a module until the pump has stopped. @returns how long that took */
  async stopsAfter(address: number): Promise<number> {
    const module = this.modules[address - 1];
    const since = this.clock.now();
    if (!module || !this.running) throw new Error(`Address ${address} has no module, or the pump stands.`);
    module.silent = true;
    await this.clock.until(waitWhile(this.clock, () => this.running, PATIENCE_MS));
    module.silent = false;
    return this.running ? Infinity : this.stoppedAt - since;
  }

  private addNode(model: Model, address: number, channels: object): void {
    const { settings } = readNodeSettings(model, { address, channels });
    if (!settings) throw new Error(`The settings of address ${address} are wrong.`);
    const claim = { ...settings, name: "", station: this.plant.stations.get("") };
    this.plant.addUser({ busId: "bus", module: { model, address, claim }, bind: () => undefined });
  }

  private tripped(): void {
    this.tally.trips++;
    this.stoppedAt = this.clock.now();
  }

  private keepResetting(reset: () => void): void {
    this.clock.at(this.clock.now() + 500, () => {
      if (this.running) return;
      reset();
      this.keepResetting(reset);
    });
  }

  /** A spare input of each module changes just before each read of it, so an older reply shows as a wrong value. */
  private watch(lives: readonly LiveModule[]): void {
    const { tally, modules } = this;
    const readsInputs = (real: SimModule, fn: number | undefined): boolean => fn === (real === modules[2] ? 2 : 1);
    this.wire.onRequest = ([address = 0, fn]) => {
      const real = modules[address - 1];
      if (real && readsInputs(real, fn)) real.setInput("DI3", !real.input("DI3"));
      return undefined;
    };
    for (const live of lives) {
      let { readAt, online } = live;
      live.changed.on(() => {
        tally.outages += Number(online === true && live.online === false);
        ({ online } = live);
      });
      live.updated.on(({ values, interim }) => {
        if (interim) return;
        tally.states++;
        const real = modules[live.address - 1];
        tally.wrongValues += Number(!real?.terminals.inputs.every((id) => values[id] === real.input(id)));
        tally.longestUnreadMs = Math.max(tally.longestUnreadMs, live.readAt - readAt);
        ({ readAt } = live);
      });
    }
  }
}
