// A Node-RED node through which the benchmark sends messages into a flow and sees what comes out.
import { monitorEventLoopDelay } from "node:perf_hooks";
import NodeRed, { type Node, type NodeAPI, type NodeDef } from "node-red";
import { isRecord } from "../../lib/base/fields";
import { now } from "../time";
import { simulate, type Simulation } from "./simulated-time";

export interface Arrival {
  readonly probe: string;
  readonly at: number;
  readonly payload: unknown;
}

export interface Report {
  /** After a full garbage collection. */
  readonly heapBytes: number;
  /** Messages that have reached any probe. */
  readonly messages: number;
}

/** What has reached one probe since it started. */
export interface Tally {
  readonly messages: number;
  /** How many topics' last payloads have each of these flags set. */
  readonly active: number;
  readonly on: number;
  readonly latched: number;
}

/** What the benchmark can ask of Node-RED's process. */
export interface Services {
  send(id: string, payload: unknown): void;
  receive(messages: readonly (readonly [id: string, payload: unknown])[]): void;
  longestHoldMs(): number;
  report(): Report;
  tally(id: string): Tally;
  deploy(flows: object[]): Promise<void>;
  simulate(simulation: Simulation): Promise<void>;
}

/** An order with a `ticket` is answered. */
export interface Order {
  readonly service: keyof Services;
  readonly args: unknown[];
  readonly ticket?: number;
}

export type News = { readonly arrival: Arrival } | { readonly ticket: number; readonly answer: unknown };

export { takeOver } from "./simulated-time";

interface Seen {
  messages: number;
  readonly lastByTopic: Map<unknown, Record<string, unknown>>;
}

const tell = (news: News): void => void process.send?.(news);

/** A probe passes each message on. It tells of its first, or with `tellsAll` of each, which costs CPU. */
export default function register(RED: NodeAPI): void {
  let messages = 0;
  const seenBy = new Map<string, Seen>();
  RED.nodes.registerType(
    "bench-probe",
    function (this: Node, config: NodeDef & { tellsAll?: boolean; tallies?: true }) {
      RED.nodes.createNode(this, config);
      const seen: Seen = { messages: 0, lastByTopic: new Map() };
      seenBy.set(this.id, seen);
      this.on("close", () => seenBy.delete(this.id));
      this.on("input", (message, send, done) => {
        const { topic, payload } = message;
        messages++;
        seen.messages++;
        if (seen.messages === 1 || config.tellsAll) tell({ arrival: { probe: this.id, at: now(), payload } });
        if (config.tallies && isRecord(payload)) seen.lastByTopic.set(topic, payload);
        send(message);
        done();
      });
    },
  );

  const loopDelay = monitorEventLoopDelay({ resolution: 1 });
  const services: Services = {
    send: (id, payload) => RED.nodes.getNode(id).send({ payload }),
    receive(messages) {
      for (const [id, payload] of messages) (RED.nodes.getNode(id) as Node | null)?.receive({ payload });
    },
    longestHoldMs() {
      const longestMs = loopDelay.max / 1e6;
      loopDelay.enable();
      loopDelay.reset();
      return longestMs;
    },
    report() {
      global.gc?.();
      return { heapBytes: process.memoryUsage().heapUsed, messages };
    },
    tally(id) {
      const payloads = [...(seenBy.get(id)?.lastByTopic.values() ?? [])];
      const count = (flag: string): number => payloads.filter((payload) => payload[flag] === true).length;
      const flags = { active: count("active"), on: count("on"), latched: count("latched") };
      return { messages: seenBy.get(id)?.messages ?? 0, ...flags };
    },
    // The editor's Deploy button ends in this call.
    async deploy(flows) {
      const started = new Promise((resolve) => RED.events.once("flows:started", resolve));
      await NodeRed.runtime.flows.setFlows({ flows: { flows }, deploymentType: "full" } as never);
      await started;
    },
    simulate: (simulation) => simulate(simulation, services.send),
  };
  process.on("message", ({ service, args, ticket }: Order) => {
    const result: unknown = Reflect.apply(services[service], services, args);
    if (ticket !== undefined) void Promise.resolve(result).then((answer) => tell({ ticket, answer }));
  });
}
