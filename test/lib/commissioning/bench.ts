// A plant on simulated time with one serial bus, as a panel finds it before the first deploy or after one.
import { Fault } from "../../../lib/base/fault";
import { VirtualClock } from "../../../lib/base/virtual-clock";
import { readBusSettings } from "../../../lib/bus/settings";
import { readNodeSettings } from "../../../lib/io/device/settings";
import { Plant } from "../../../lib/plant/plant";
import { BusLeases } from "../../../lib/commissioning/bus-leases";
import { readScanSettings } from "../../../lib/commissioning/scan-plan";
import { createSimModule, Wire } from "../../../lib/simulator";
import { Transcript } from "../../support/transcript";

export class Bench {
  readonly clock = new VirtualClock();
  readonly wire = new Wire(this.clock);
  readonly transcript = new Transcript(this.wire);
  readonly plant: Plant;
  readonly leases: BusLeases;
  settings;
  adapter;

  constructor(bus = {}, adapter = {}) {
    this.plant = new Plant(this.clock, () => (this.adapter = this.wire.transport(adapter)));
    this.leases = new BusLeases(this.plant);
    this.settings = readBusSettings({ port: "/dev/ttyUSB0", ...bus }).settings;
  }

  add(model, address, options = {}) {
    return this.wire.add(createSimModule(model, this.clock, { address, baudRate: 9600, ...options }));
  }

  /** Deploys one more module node. @returns its live module */
  async deploy(model, config) {
    const { address, ...node } = readNodeSettings(model, config).settings;
    this.plant.addBus({ id: "bus", settings: this.settings, say: () => undefined });
    this.plant.addUser({
      busId: "bus",
      module: { model, address, claim: { ...node, name: "", station: { id: "tab", name: "" } } },
      bind: () => undefined,
    });
    this.plant.apply("deploy");
    await this.clock.advance(1000);
    return this.plant.runtimes[0].live.find(model, address);
  }

  /** A panel that stays open: it renews its loan until `stop`. */
  open() {
    const { id, lease } = this.leases.open(this.settings, "bus");
    let timer;
    const renew = () => this.leases.find(id) && (timer = this.clock.at(this.clock.now() + 3000, renew));
    renew();
    return Object.assign(lease, { stop: () => timer.cancel() });
  }

  /** @returns the state at the end, and how long the scan took */
  async scan(settings = {}, lease = this.open()) {
    const since = this.clock.now();
    lease.scan(readScanSettings(settings).settings, []);
    while (lease.state.task.running) await this.clock.advance(100);
    return { ...lease.state.task, ms: this.clock.now() - since };
  }

  /** Settles as `work` does. */
  run<T>(work: Promise<T>) {
    return this.clock.until(work);
  }
}

/** Stands in for an interlock. */
export const OWNER = {
  name: "pump",
  refusal() {},
  claim: () => new Fault("blocked", { en: "It belongs to the interlock pump.", zh: "它归联锁 pump 所有。" }),
  switchedOff() {},
  writeFailed() {},
  changed() {},
};
