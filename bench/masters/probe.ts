// A Node-RED node through which the benchmark sends messages into a flow and sees what comes out.
import type { Node, NodeAPI, NodeDef } from "node-red";
import { now } from "../time";

export type Order = { readonly send: string; readonly payload: unknown } | { readonly report: true };

export interface Arrival {
  readonly probe: string;
  readonly at: number;
  readonly payload: unknown;
}

export interface Report {
  /** After a full garbage collection. */
  readonly heapBytes: number;
  readonly residentBytes: number;
  /** Messages that have reached any probe. */
  readonly messages: number;
}

export type News = { readonly arrival: Arrival } | { readonly report: Report };

const tell = (news: News): void => void process.send?.(news);

/** A probe passes each message on. It tells of its first, or with `tellsAll` of each, which costs CPU. */
export default function register(RED: NodeAPI): void {
  let messages = 0;
  RED.nodes.registerType("bench-probe", function (this: Node, config: NodeDef & { tellsAll?: boolean }) {
    RED.nodes.createNode(this, config);
    let tells = true;
    this.on("input", (message, send, done) => {
      messages++;
      if (tells) tell({ arrival: { probe: this.id, at: now(), payload: message.payload } });
      tells = config.tellsAll === true;
      send(message);
      done();
    });
  });
  process.on("message", (order: Order) => {
    if ("send" in order) return RED.nodes.getNode(order.send).send({ payload: order.payload });
    global.gc?.();
    const { heapUsed, rss } = process.memoryUsage();
    tell({ report: { heapBytes: heapUsed, residentBytes: rss, messages } });
  });
}
