import type { Plant } from "../plant";
import { blocksPart, type BlocksPart } from "./blocks";
import { busesPart, type BusesPart } from "./buses";
import { commissioningPart, type CommissioningPart } from "./commissioning";
import { diagnosticsPart, type DiagnosticsPart } from "./diagnostics";
import { eventsPart, type EventsPart } from "./events";
import { historyPart, type HistoryPart } from "./history";
import { modulesPart, type ModulesPart } from "./modules";
import { pagesPart, type PagesPart } from "./pages";
import { presentPart, type PresentPart } from "./present";
import { rawPart, type RawPart } from "./raw";
import { simulationPart, type SimulationPart } from "./simulation";

export type Parts = Pick<
  BlocksPart &
    BusesPart &
    CommissioningPart &
    DiagnosticsPart &
    EventsPart &
    HistoryPart &
    ModulesPart &
    PagesPart &
    PresentPart &
    RawPart &
    SimulationPart,
  "nodes" | "commands" | "queries"
>;

/** Call it once for each plant. */
export function partsOf(plant: Plant): Parts {
  const modules = modulesPart(plant);
  const events = eventsPart(plant);
  const pages = pagesPart(plant, modules.offeredRelays);
  const parts: Partial<Record<keyof Parts, object>>[] = [
    blocksPart(plant),
    busesPart(plant),
    commissioningPart(plant),
    diagnosticsPart(plant),
    events,
    // The pages hear of a deploy first, since they were made first.
    historyPart(plant, () => [...pages.shownTags(), ...events.recordedTags()]),
    modules,
    pages,
    presentPart(plant),
    rawPart(plant),
    simulationPart(plant),
  ];
  const joined = <Key extends keyof Parts>(key: Key): Parts[Key] =>
    Object.assign({}, ...parts.map((part) => part[key]));
  return { nodes: joined("nodes"), commands: joined("commands"), queries: joined("queries") };
}
