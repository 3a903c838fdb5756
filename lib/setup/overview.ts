// What the sidebar is told.
import type { BusDiagnostics } from "../io/diagnostics";

export interface BusOverview extends BusDiagnostics {
  /** Names the bus in a request for its trace. */
  readonly key: string;
  /** Its bus node; `null` while only a panel has it open. */
  readonly id: string | null;
  readonly simulated: boolean;
}
