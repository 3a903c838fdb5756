import type { Clock } from "../base/clock";
import type { Parity } from "../base/line";
import { Wakeup } from "../base/wakeup";
import { DEVICE } from "../devices/description";
import { createSimModule, SIM_MODELS, SimDescribed, SimModule, Wire, type SimDescription } from "../simulator";
import type { LiveModule } from "../io/device/live-module";
import type { ModuleSettings } from "../io/device/settings";
import { simPointOf } from "./sim-points";

const RAMP_STEP_MS = 50;

export type Simulated = SimModule | SimDescribed;

interface Ramp {
  readonly module: Simulated;
  readonly id: string;
  /** As a share of a module's span, or in the numbers that a described device's registers hold. */
  readonly perSecond: number;
}

/** What a `simulator` bus is connected to: a wire, with a device for each one that the flow names. */
export class Simulation {
  readonly wire: Wire;
  /** Where each analog input stands in its span, from 0 to 1. */
  private readonly shares = new WeakMap<SimModule, Map<string, number>>();
  /** The addresses of devices that only a panel has described. */
  private readonly unsaved = new Set<number>();
  private readonly ramps = new Map<object, Ramp>();
  private readonly stepper: Wakeup;
  private steppedAt = 0;

  constructor(
    private readonly clock: Clock,
    private readonly baudRate: number,
  ) {
    this.wire = new Wire(clock);
    this.stepper = new Wakeup(clock, () => this.step());
  }

  get isEmpty(): boolean {
    return this.wire.devices.length === 0;
  }

  moduleAt(address: number): SimModule | undefined {
    return this.wire.devices.find(
      (device): device is SimModule => device instanceof SimModule && device.address === address,
    );
  }

  /** What answers at the address, if it is of this model. */
  find(model: string, address: number): Simulated | undefined {
    const module = this.moduleAt(address);
    return model === DEVICE.name ? this.describedAt(address) : module?.model === model ? module : undefined;
  }

  /** Like a real module, it stays on the wire when the flow stops using it, until another model takes its address. */
  provideModule(name: string, address: number): void {
    const model = SIM_MODELS.find((candidate) => candidate === name);
    if (!model || this.moduleAt(address)?.model === model) return;
    this.clear(address);
    this.wire.add(createSimModule(model, this.clock, { address, baudRate: this.baudRate }));
  }

  /** For a panel, which must not push aside a device that is there. */
  provideIfVacant(name: string, address: number): void {
    if (!this.wire.devices.some((device) => device.address === address)) this.provideModule(name, address);
  }

  /** For an `rs485-device`. The device that is there keeps its values, unless it is one of the modules. */
  provideDescribed(address: number, description: SimDescription): void {
    this.unsaved.delete(address);
    (this.describedAt(address) ?? this.addMeter(address, description.parity)).describe(description);
  }

  /** For a panel's unsaved points, which must not change a device that a flow has put there. */
  provideUnsaved({ address, model, device }: LiveModule, channels: ModuleSettings["channels"]): void {
    const isOwn = this.unsaved.has(address) && this.describedAt(address);
    if (!isOwn && this.wire.devices.some((other) => other.address === address)) return;
    const { points = [], singleWrites } = model.description ?? {};
    this.provideDescribed(address, {
      points: points.map((point) => simPointOf(point, channels[point.name])),
      parity: device.line.parity,
      singleWrites,
    });
    this.unsaved.add(address);
  }

  /** Another maker's device, for an address that only `rs485-modbus` names. */
  provideMeter(address: number, parity: Parity): void {
    const wasUnsaved = this.unsaved.delete(address);
    if (wasUnsaved) this.clear(address);
    if (
      this.moduleAt(address) ||
      this.wire.devices.some((device) => device.address === address && device.line.parity === parity)
    )
      return;
    this.addMeter(address, parity);
  }

  /** @returns false if no module of this model has the address */
  setInput(model: string, address: number, id: string, value: boolean | number): boolean {
    const module = this.find(model, address);
    if (!module) return false;
    if (typeof value === "boolean") module.setInput(id, value);
    else if (module instanceof SimModule) this.setAnalog(module, id, value);
    else return false;
    return true;
  }

  setAnalog(module: SimModule, id: string, share: number): void {
    const within = Math.min(Math.max(share, 0), 1);
    module.setAnalog(id, within);
    this.shares.set(module, (this.shares.get(module) ?? new Map<string, number>()).set(id, within));
  }

  /** Ramps of several owners on one input add up, as an inflow and a pump do. Without `ramp`, the owner's ends. */
  setRamp(owner: object, ramp?: Ramp): void {
    this.step();
    if (ramp?.perSecond) this.ramps.set(owner, ramp);
    else this.ramps.delete(owner);
    this.step();
  }

  close(): void {
    this.ramps.clear();
    this.stepper.cancel();
    for (const { address } of this.wire.devices) this.clear(address);
  }

  private step(): void {
    const now = this.clock.now();
    const seconds = (now - this.steppedAt) / 1000;
    const ramps = [...this.ramps.values()];
    for (const ramp of ramps) {
      const together = ramps.filter(({ module, id }) => module === ramp.module && id === ramp.id);
      const rate = together.reduce((sum, { perSecond }) => sum + perSecond, 0);
      if (together[0] === ramp) this.move(ramp, rate * seconds);
    }
    this.steppedAt = now;
    this.stepper.set(ramps.length > 0 ? now + RAMP_STEP_MS : Infinity);
  }

  private move({ module, id }: Ramp, by: number): void {
    if (module instanceof SimDescribed) module.moveNumber(id, by);
    else this.setAnalog(module, id, (this.shares.get(module)?.get(id) ?? 0) + by);
  }

  private describedAt(address: number): SimDescribed | undefined {
    return this.wire.devices.find(
      (device): device is SimDescribed => device instanceof SimDescribed && device.address === address,
    );
  }

  private addMeter(address: number, parity: Parity): SimDescribed {
    this.clear(address);
    return this.wire.add(new SimDescribed(this.clock, { address, baudRate: this.baudRate, parity }));
  }

  private clear(address: number): void {
    for (const device of this.wire.devices.filter((candidate) => candidate.address === address)) {
      if (device instanceof SimModule || device instanceof SimDescribed) device.powerOff();
      this.wire.remove(device);
    }
  }
}
