// What a test needs of whatever runs the nodes. `nodes/io-test/run/host.ts` stands in for Node-RED.
import type { Clock } from "../base/clock";
import type { Connect } from "../link/link";
import type { Config } from "../tags/settings";
import type { TestFlows } from "./test-flows";

/** What a Catch node would get for a message that has failed. */
export type NodeError = Error & { readonly code?: string };

export interface ErrorListener {
  /** A node has logged an error, as it does when it is set up wrongly. */
  logged(id: string, error: string): void;
  /** A node has failed a message that came along a wire. */
  failed(id: string, error: string): void;
}

/** The nodes of the flows, from one start to its stop. */
export interface RunningNodes {
  /** Some message is on its way, or has not been answered. */
  readonly isBusy: boolean;
  send(id: string, message: Config, refused: (error: NodeError) => void): void;
  /** A shutdown. Resolves when its offs are out. */
  stop(): Promise<void>;
}

export interface NodeHost {
  /** The node types that it runs. */
  readonly types: readonly string[];
  start(flows: TestFlows, clock: Clock, connect: Connect, errors: ErrorListener): RunningNodes;
}
