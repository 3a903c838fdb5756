import type { Clock } from "../base/clock";
import type { Parity } from "../base/line";
import { Signal } from "../base/signal";
import { DEVICE } from "../devices/description";
import { createSimModule, SIM_MODELS, SimDescribed, SimModule, Wire, type SimDescription } from "../simulator";
import type { SimTransport } from "../simulator";
import type { LiveModule } from "../io/device/live-module";
import type { ModuleSettings } from "../io/device/settings";
import { Ramps, type Ramp, type Simulated } from "./ramps";
import { simPointOf } from "./sim-points";

/** What a `simulator` bus is connected to: a wire, with a device for each one that the flow names. */
export class Simulation {
  readonly wire: Wire;
  readonly ramps: Ramps;
  /** Something about a device has changed, if only by a ramp's step. */
  readonly changed = new Signal();
  /** Where each analog input stands in its span, from 0 to 1. */
  private readonly shares = new WeakMap<SimModule, Map<string, number>>();
  /** The addresses of devices that only a panel has described. */
  private readonly unsaved = new Set<number>();
  private readonly changeTimes = new WeakMap<Simulated, number>();
  private readonly transports: SimTransport[] = [];

  /** @param key that of its bus */
  constructor(
    private readonly clock: Clock,
    private readonly baudRate: number,
    readonly key: string,
  ) {
    this.wire = new Wire(clock);
    this.ramps = new Ramps(clock, {
      move: (ramp, by) => this.move(ramp, by),
      stepped: () => this.changed.emit(),
      rateChanged: (module) => this.noteChange(module),
    });
  }

  /** An adapter on its wire. */
  transport(): SimTransport {
    const transport = this.wire.transport();
    this.transports.push(transport);
    return transport;
  }

  /** Takes every adapter off the wire without a word, as when its program has crashed. */
  cutOff(): void {
    for (const transport of this.transports.splice(0)) void transport.close();
  }

  /** When a device last changed, other than by a ramp's step. */
  changedAt(simulated: Simulated): number {
    return this.changeTimes.get(simulated) ?? -Infinity;
  }

  noteChange(simulated: Simulated): void {
    this.changeTimes.set(simulated, this.clock.now());
    this.ramps.unstick();
    this.changed.emit();
  }

  /** Where an analog input stands, in the measure of a `Ramp`. */
  positionOf(simulated: Simulated, id: string): number {
    return simulated instanceof SimDescribed ? simulated.numberAt(id) : (this.shares.get(simulated)?.get(id) ?? 0);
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
    this.add(createSimModule(model, this.clock, { address, baudRate: this.baudRate }));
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
    this.place(module, id, share);
    this.noteChange(module);
  }

  close(): void {
    this.ramps.clear();
    for (const { address } of this.wire.devices) this.clear(address);
  }

  private place(module: SimModule, id: string, share: number): void {
    const within = Math.min(Math.max(share, 0), 1);
    module.setAnalog(id, within);
    this.shares.set(module, (this.shares.get(module) ?? new Map<string, number>()).set(id, within));
  }

  private move({ module, id }: Ramp, by: number): boolean {
    const before = this.positionOf(module, id);
    if (module instanceof SimDescribed) module.moveNumber(id, by);
    else this.place(module, id, before + by);
    return this.positionOf(module, id) !== before;
  }

  private add<Device extends Simulated>(device: Device): Device {
    device.changed.on(() => this.noteChange(device));
    return this.wire.add(device);
  }

  private describedAt(address: number): SimDescribed | undefined {
    return this.wire.devices.find(
      (device): device is SimDescribed => device instanceof SimDescribed && device.address === address,
    );
  }

  private addMeter(address: number, parity: Parity): SimDescribed {
    this.clear(address);
    return this.add(new SimDescribed(this.clock, { address, baudRate: this.baudRate, parity }));
  }

  private clear(address: number): void {
    for (const device of this.wire.devices.filter((candidate) => candidate.address === address)) {
      if (device instanceof SimModule || device instanceof SimDescribed) device.powerOff();
      this.wire.remove(device);
    }
  }
}
