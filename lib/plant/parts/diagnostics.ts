import { troubleOf, type Trouble } from "../../base/fault";
import type { Language } from "../../base/text";
import type { TraceLine } from "../../bus/trace";
import { snapshotOf, type ModuleSnapshot } from "../../commissioning/module-snapshot";
import type { BusOverview } from "../../commissioning/overview";
import { diagnose, type BusDiagnostics } from "../../io/device/diagnostics";
import { drivenAt } from "../../io/device/in-service";
import type { Plant } from "../plant";
import { BusUser, type BusBinding } from "./bus-users";
import { ById } from "./by-id";
import type { ModuleAddress } from "./commissioning";
import type { Start } from "./part";

export interface BusReport {
  readonly figures: BusDiagnostics;
  /** The latest frames, if they were asked for. */
  readonly trace?: TraceLine[];
  /** Why the port or the gateway is not connected. */
  readonly fault?: Trouble;
}

/** For `rs485-diagnostics` nodes and the sidebar. Nothing here causes a frame. */
export interface DiagnosticsPart {
  readonly nodes: {
    readonly diagnostics: Start<{ readonly id: string; readonly busId: string }, { readonly bound: BusBinding }>;
  };
  readonly queries: {
    /** It fails with why the node has no bus. */
    "diagnostics.report"(id: string, language: Language, withTrace: boolean): BusReport;
    /** Every bus that nodes or panels have open. */
    "buses.list"(language: Language): BusOverview[];
    /** The latest frames. It is empty for a bus that a deploy has closed. */
    "bus.trace"(key: string, language: Language, afterId: number): TraceLine[];
    /** @returns undefined unless a running flow uses this module */
    "module.snapshot"(busId: string, module: ModuleAddress): ModuleSnapshot | undefined;
  };
}

export function diagnosticsPart(plant: Plant): DiagnosticsPart {
  const nodes = new ById<BusUser>();
  return {
    nodes: {
      diagnostics({ id, busId }, tell): () => void {
        const user = new BusUser(busId, (binding) => tell.state("bound", binding));
        return nodes.add(id, user, plant.addUser(user));
      },
    },
    queries: {
      "diagnostics.report"(id, language, withTrace): BusReport {
        const { live } = nodes.get(id).runtime;
        const { fault, trace } = live.bus;
        return {
          figures: diagnose(live, language),
          trace: withTrace ? trace.lines(language) : undefined,
          fault: fault && troubleOf(fault),
        };
      },
      "buses.list": (language) =>
        plant.runtimes
          // A bus that is open for a moment, only to try an "off" again, would make the sidebar flicker.
          .filter(({ isNeeded, live }) => isNeeded || live.modules.length > 0)
          .map(({ live, owner, simulation }) => ({
            key: live.key,
            id: owner ?? null,
            simulated: simulation !== undefined,
            ...diagnose(live, language),
          })),
      "bus.trace": (key, language, afterId) =>
        plant.runtimes.find(({ live }) => live.key === key)?.live.bus.trace.lines(language, afterId) ?? [],
      "module.snapshot"(busId, { model, address }): ModuleSnapshot | undefined {
        const runtime = plant.runtimes.find(({ owner }) => owner === busId);
        const module = runtime && drivenAt(runtime.live, address).find((driven) => driven.model.name === model);
        return module && snapshotOf(module);
      },
    },
  };
}
