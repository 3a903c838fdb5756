// The one interface through which nodes and routes use the plant.
//
// Settings and commands go in, and states and events come out, all as plain data that survives `structuredClone`.
// A node is known by its id, a model by its name and a fault as a `Trouble`. The only other things that cross are
// callbacks, the functions that remove them, and the `Fault` with which a call fails.
import type { Clock } from "../base/clock";
import type { BlocksApi } from "./blocks-api";
import { blocksPart } from "./parts/blocks";
import { busesPart, type BusesApi } from "./parts/buses";
import { commissioningPart, type CommissioningApi } from "./parts/commissioning";
import { diagnosticsPart, type DiagnosticsApi } from "./parts/diagnostics";
import { eventsPart, type EventsApi } from "./parts/events";
import { journalPart, type JournalApi } from "./parts/journal";
import { lifecyclePart, type LifecycleApi } from "./parts/lifecycle";
import { modulesPart, type ModulesApi } from "./parts/modules";
import { rawPart, type RawApi } from "./parts/raw";
import { simulationPart, type SimulationApi } from "./parts/simulation";
import { tagsPart, type TagsApi } from "./parts/tags";
import { Plant } from "./plant";

export type { BusBinding } from "./parts/bus-users";
export type { ModuleAddress } from "./parts/commissioning";
export type { ModuleBinding, OfferedRelay } from "./parts/modules";
export type { StampedState } from "./parts/module-link";
export type { Reach } from "./parts/tags";
export type { DeviceState, TagState } from "./tag-states";

export interface PlantApi {
  readonly lifecycle: LifecycleApi;
  readonly buses: BusesApi;
  readonly modules: ModulesApi;
  readonly raw: RawApi;
  readonly diagnostics: DiagnosticsApi;
  readonly simulation: SimulationApi;
  readonly commissioning: CommissioningApi;
  readonly events: EventsApi;
  readonly journal: JournalApi;
  readonly tags: TagsApi;
  readonly blocks: BlocksApi;
}

/** Call it once for each plant. */
export function apiOf(plant: Plant): PlantApi {
  return {
    lifecycle: lifecyclePart(plant),
    buses: busesPart(plant),
    modules: modulesPart(plant),
    raw: rawPart(plant),
    diagnostics: diagnosticsPart(plant),
    simulation: simulationPart(plant),
    commissioning: commissioningPart(plant),
    events: eventsPart(plant),
    journal: journalPart(plant),
    tags: tagsPart(plant),
    blocks: blocksPart(plant),
  };
}

/** A new plant on real ports and gateways. */
export const createPlant = (clock: Clock): PlantApi => apiOf(new Plant(clock));
