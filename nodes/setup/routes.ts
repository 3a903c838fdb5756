import type { NodeAPI } from "node-red";
import { blocksOf } from "../runtime/blocks";
import type { PlantApi } from "../../lib/plant/api";
import { journalOf } from "../runtime/journal";
import { runtimeOf } from "../runtime/runtime";
import { addClockRoutes } from "./clock-routes";
import { addControlRoutes } from "./control-routes";
import { addJournalRoutes } from "./journal-routes";
import { addLeaseRoutes } from "./lease-routes";
import { addLookRoutes } from "./look-routes";
import { routesNeeding } from "./route";

/** Adds the editor's routes to one node type's file, so that they are registered once. */
export function withRoutes(register: (RED: NodeAPI) => void): (RED: NodeAPI) => void {
  return (RED) => {
    const plant = (): PlantApi => runtimeOf(RED).plant;
    const wall = (): number => runtimeOf(RED).clock.wall();
    const look = routesNeeding(RED, "read");
    const write = routesNeeding(RED, "write");
    register(RED);
    addLookRoutes(look, plant);
    addClockRoutes(look, wall);
    addLeaseRoutes(write, plant);
    addControlRoutes(look, write, () => blocksOf(RED));
    addJournalRoutes(look, write, () => journalOf(RED), wall);
    write("delete", "unsent-offs", () => void plant().buses.giveUpUnsentOffs());
  };
}
