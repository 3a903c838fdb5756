import type { Notice } from "../../base/notice";
import type { Station } from "../../tags/names";
import { stationsOf, type FlowNode } from "../../tags/stations";
import type { Cause, Plant } from "../plant";

/** Deploys, the shutdown and the end of the process. `Plant` describes each step. */
export interface LifecycleApi {
  changed(): void;
  hold(): void;
  /** Call it before new flows start: with their tabs, subflows and instances. */
  nameStations(flows: readonly FlowNode[]): void;
  /** @param id a node's `z` */
  station(id: string): Station;
  apply(cause: Cause): void;
  idle(): Promise<void>;
  exit(): void;
  /** Called when a deploy or a shutdown has been applied. @returns a function that removes the listener */
  onApplied(listener: (cause: Cause) => void): () => void;
  /** Lines for the log that belong to no node. @returns a function that removes the listener */
  onNotice(listener: (notice: Notice) => void): () => void;
}

export function lifecyclePart(plant: Plant): LifecycleApi {
  return {
    changed: () => plant.changed(),
    hold: () => plant.hold(),
    nameStations: (flows) => plant.stations.update(stationsOf(flows)),
    station: (id) => ({ ...plant.stations.get(id) }),
    apply: (cause) => plant.apply(cause),
    idle: () => plant.idle(),
    exit: () => plant.exit(),
    onApplied: (listener) => plant.applied.on(listener),
    onNotice: (listener) => plant.said.on(listener),
  };
}
