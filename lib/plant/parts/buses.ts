import { Fault, type Trouble } from "../../base/fault";
import type { BusSettings } from "../../bus/settings";
import type { Plant } from "../plant";
import type { Start } from "./part";

interface BusNode {
  readonly id: string;
  /** Or what is wrong with them, which the nodes that use the bus will show. */
  readonly settings: BusSettings | Trouble;
  /** The node's `devices`. */
  readonly records: unknown;
}

export interface BusesPart {
  readonly nodes: { readonly bus: Start<BusNode> };
  readonly commands: {
    /** Goes on trying the unsent offs after a shutdown that stopped only the flows, and not Node-RED. */
    "offs.resume"(): void;
    "offs.giveUp"(): void;
  };
  readonly queries: {
    /** The settings with which this node's bus is running, if it is. */
    "bus.settings"(id: string): BusSettings | undefined;
    /** Resolves when every bus that was removed has had its last offs confirmed, and has released its port. */
    "buses.idle"(): Promise<void>;
  };
}

export function busesPart(plant: Plant): BusesPart {
  const { unsentOffs } = plant;
  plant.applied.on(() => {
    for (const module of plant.runtimes.flatMap(({ live }) => live.modules)) void unsentOffs.watch(module);
  });
  return {
    nodes: {
      bus: ({ id, settings, records }, { say }) =>
        plant.addBus({
          id,
          say,
          records,
          settings: "code" in settings ? new Fault(settings.code, settings.text) : settings,
        }),
    },
    commands: { "offs.resume": () => unsentOffs.resume(), "offs.giveUp": () => unsentOffs.giveUp() },
    queries: {
      "bus.settings": (id) => plant.runtimes.find(({ owner }) => owner === id)?.live.bus.settings,
      "buses.idle": () => plant.idle(),
    },
  };
}
