// What commissioning needs of the plant, which lies above it.
import type { Signal } from "../base/signal";
import type { BusSettings } from "../bus/settings";
import type { Model } from "../devices/model";
import type { LiveBus } from "../io/device/live-bus";
import type { LiveModule } from "../io/device/live-module";
import type { ModuleSettings } from "../io/device/settings";
import type { UnsentOffs } from "../io/outputs/unsent-offs";

/** The simulated devices behind a bus that is set to the simulator. */
export interface SimulatedDevices {
  readonly isEmpty: boolean;
  /** Adds a module of this model, unless a device has the address already. */
  provideIfVacant(model: string, address: number): void;
  /** Simulates a described device from a panel's points, unless a flow has put a device at its address. */
  provideUnsaved(module: LiveModule, channels: ModuleSettings["channels"]): void;
  /**
   * @param value a contact's level, or where an analog input stands in its span, from 0 to 1
   * @returns false if no module of this model has the address
   */
  setInput(model: string, address: number, id: string, value: boolean | number): boolean;
}

export interface LeasedBus {
  readonly live: LiveBus;
  /** Undefined for a real bus. */
  readonly simulation: SimulatedDevices | undefined;
  /** Keeps a module live until `release`, whether or not a node uses it. */
  observe(model: Model, address: number): { readonly module: LiveModule; release(): void };
}

export interface BusLender {
  readonly unsentOffs: UnsentOffs;
  /** Emitted during each deploy and at a shutdown, before any module is removed. */
  readonly applying: Pick<Signal<string>, "on">;
  /** Opens the bus, or shares the running one, until `release`. */
  borrow(settings: BusSettings, busNodeId: string): { readonly runtime: LeasedBus; release(): void };
}
