import { Fault, type Trouble } from "../../base/fault";
import type { Notice } from "../../base/notice";
import type { Text } from "../../base/text";
import type { BusSettings } from "../../bus/settings";
import type { Plant } from "../plant";

/** For `rs485-bus` nodes. */
export interface BusesApi {
  /**
   * @param settings or what is wrong with them, which the nodes that use the bus will show
   * @param say writes to the node's log
   * @param records the node's `devices`
   * @returns a function to call when the node closes
   */
  add(id: string, settings: BusSettings | Trouble, say: (notice: Notice) => void, records: unknown): () => void;
  /** The settings with which this node's bus is running, if it is. */
  runningSettings(id: string): BusSettings | undefined;
  /** The unconfirmed offs that a panel or a deploy has left behind: one warning for each module. */
  unsentOffs(): Text[];
  /** @returns a function that removes the listener */
  onUnsentOffs(listener: (warnings: Text[]) => void): () => void;
  /** Goes on trying them after a shutdown that stopped only the flows, and not the process. */
  resumeUnsentOffs(): void;
  giveUpUnsentOffs(): void;
}

export function busesPart(plant: Plant): BusesApi {
  const { unsentOffs } = plant;
  plant.applied.on(() => {
    for (const module of plant.runtimes.flatMap(({ live }) => live.modules)) void unsentOffs.watch(module);
  });
  return {
    add: (id, settings, say, records) =>
      plant.addBus({
        id,
        say,
        records,
        settings: "code" in settings ? new Fault(settings.code, settings.text) : settings,
      }),
    runningSettings: (id) => plant.runtimes.find(({ owner }) => owner === id)?.live.bus.settings,
    unsentOffs: () => unsentOffs.warnings,
    onUnsentOffs: (listener) => unsentOffs.changed.on(() => listener(unsentOffs.warnings)),
    resumeUnsentOffs: () => unsentOffs.resume(),
    giveUpUnsentOffs: () => unsentOffs.giveUp(),
  };
}
