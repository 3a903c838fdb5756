import assert from "node:assert/strict";
import { NodeRedProcess, type NodeRedOptions } from "../node-red-process";
import { Program } from "../program";
import { PtyPair } from "../pty";
import { until } from "../until";
import { LibmodbusServer } from "./server";

export const S7244 = 1;
export const M7116 = 2;
export const M1507 = 3;
const TYPES = { [S7244]: "s7244-io", [M7116]: "m7116-di", [M1507]: "m1507-aio" };

/** Properties to add: to the bus, to every module node, or to the nodes of one address. */
export type Changes = Partial<Record<"bus" | "nodes" | number, object>>;

/** One module of each model behind libmodbus, and a real Node-RED that reaches them through `transport`. */
export class Site {
  red: NodeRedProcess;
  server: LibmodbusServer;
  pty: PtyPair;
  private gateway?: Program;
  private connection: object;
  private commands = 0;

  constructor(private readonly transport: "serial" | "rtu-over-tcp" | "modbus-tcp") {}

  async start(options?: NodeRedOptions) {
    if (this.transport !== "modbus-tcp") this.pty = await PtyPair.open();
    this.server = await LibmodbusServer.start({ [S7244]: "S7244", [M7116]: "M7116", [M1507]: "M1507" }, this.pty?.far);
    this.connection =
      this.transport === "serial"
        ? { port: this.pty.near }
        : { host: "127.0.0.1", tcpPort: this.pty ? await this.startGateway() : this.server.port };
    this.red = await NodeRedProcess.start(options);
  }

  async stop() {
    await this.red?.dispose();
    await Promise.all([this.gateway?.stop(), this.server?.stop()]);
    await this.pty?.close();
  }

  /** For each module a node that polls and a node that writes, with debug nodes for their values, health and errors. */
  flows(changes: Changes = {}) {
    const debug = (id: string) => ({ id, type: "debug", active: true, tosidebar: true, complete: "true" });
    const nodes = Object.entries(TYPES).flatMap(([address, type]) => {
      const module = { type, bus: "bus", address, ...changes.nodes, ...changes[address] };
      const reader = [
        { pollMs: 50, ...module, id: `read${address}`, wires: [[`values${address}`], [`health${address}`]] },
        debug(`values${address}`),
        debug(`health${address}`),
      ];
      const writer = [
        { id: `inject${address}`, type: "inject", props: [], wires: [[`write${address}`]] },
        { ...module, id: `write${address}`, action: "write", pollMs: 0, wires: [["outcome"], []] },
      ];
      return type === "m7116-di" ? reader : [...reader, ...writer];
    });
    return [
      { id: "tab", type: "tab" },
      // A generous timeout, since a loaded machine can hold the server up.
      {
        id: "bus",
        type: "rs485-bus",
        transport: this.transport,
        baudRate: 115200,
        timeoutMs: 1000,
        ...this.connection,
        ...changes.bus,
      },
      // Node-RED takes a node with no position for a config node.
      ...[{ id: "errors", type: "catch", wires: [["outcome"]] }, debug("outcome"), ...nodes].map((node) => ({
        z: "tab",
        x: 0,
        y: 0,
        wires: [],
        ...node,
      })),
    ];
  }

  /** Sends a command to a module's writing node, and returns the message that came out of it or of Catch. */
  async send(address: number, payload: unknown) {
    const command = ++this.commands;
    await this.red.inject(`inject${address}`, { payload, command });
    return this.red.nextDebug("outcome", (msg) => msg.command === command);
  }

  async switches(address: number, payload: unknown) {
    assert.equal((await this.send(address, payload)).error, undefined);
  }

  /** Waits for a message from a module's polling node that holds all of `expected`. */
  reports(address: number, expected: object) {
    return this.red.nextDebug(`values${address}`, ({ payload }) =>
      Object.entries(expected).every(([id, value]) => payload?.[id] === value),
    );
  }

  /** Waits until each module has had `count` more requests, so that whatever was due to be sent has been. */
  async polled(count = 10) {
    const from = this.server.requests.length;
    const enough = () => {
      const since = this.server.requests.slice(from);
      return [S7244, M7116, M1507].every(
        (address) => since.filter((request) => request.address === address).length >= count,
      );
    };
    await until(enough, () => this.red.log);
  }

  /** socat passes bytes between a socket and a serial port, which is all that a transparent gateway does. It takes one connection. */
  private async startGateway() {
    this.gateway = new Program("socat", [
      "-d",
      "-d",
      "tcp4-listen:0,bind=127.0.0.1,nodelay",
      `open:${this.pty.near},raw,echo=0`,
    ]);
    return Number((await this.gateway.prints(/listening on .*:(\d+)\n/, "stderr"))[1]);
  }
}
