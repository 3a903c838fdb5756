// Stands in for Node-RED in a test: it makes this package's nodes, and carries their messages along the wires.
import type { NodeAPI } from "node-red";
import type { Clock } from "../../../lib/base/clock";
import type { Language } from "../../../lib/base/text";
import { DECLARATIONS } from "../../../lib/control/blocks/declarations";
import { NODE_MODELS } from "../../../lib/devices";
import type { Connect } from "../../../lib/link/link";
import type { ErrorListener, NodeError, NodeHost, RunningNodes } from "../../../lib/test-run/node-host";
import type { RunningNode, TestFlows } from "../../../lib/test-run/test-flows";
import type { Message } from "../../runtime/adapter";
import { runtimeApart, type Runtime } from "../../runtime/runtime";

/** All but `io-test` itself and `io-panel`, which needs Dashboard. */
const TYPES = [
  "rs485-bus",
  "rs485-settings",
  "rs485-sim",
  "rs485-modbus",
  "rs485-diagnostics",
  "io-events",
  ...[...NODE_MODELS, ...DECLARATIONS].map(({ nodeType }) => nodeType),
];

type Sent = Message | null | (Message | null)[];
type InputHandler = (message: Message, send: (sent: Sent) => void, done: (error?: NodeError) => void) => void;
type CloseHandler = (done: () => void) => void;
type Constructor = (this: HostedNode, config: object) => void;

const nothing = (): void => undefined;

/** As much of Node-RED's `Node` as ours use. */
class HostedNode {
  readonly id: string;
  readonly wires: RunningNode["receivers"];
  readonly status = nothing;
  readonly log = nothing;
  readonly warn = nothing;
  input: InputHandler | undefined;
  close: CloseHandler = (done) => done();

  constructor(
    { config, receivers }: RunningNode,
    private readonly deliver: (id: string, message: Message) => void,
    readonly error: (text: string) => void,
  ) {
    this.id = config.id;
    this.wires = receivers;
  }

  on(event: "input" | "close", handler: InputHandler & CloseHandler): void {
    this[event] = handler;
  }

  readonly send = (sent: Sent): void => {
    for (const [output, message] of [sent].flat().entries())
      if (message) for (const id of this.wires[output] ?? []) this.deliver(id, message);
  };
}

class Nodes implements RunningNodes {
  private readonly nodes = new Map<string, HostedNode>();
  private readonly runtime: Runtime;
  private unanswered = 0;

  constructor(
    private readonly flows: TestFlows,
    private readonly clock: Clock,
    connect: Connect,
    errors: ErrorListener,
    language: Language,
  ) {
    const constructors = new Map<string, Constructor>();
    const RED = {
      nodes: {
        registerType: (type: string, constructor: Constructor) => constructors.set(type, constructor),
        createNode: nothing,
        eachNode: (visit: (node: object) => void) => flows.all.forEach(visit),
      },
      settings: { lang: language },
      comms: { publish: nothing },
      log: { info: nothing, warn: nothing, error: nothing },
      httpAdmin: { get: nothing, post: nothing, delete: nothing },
      auth: { needsPermission: nothing },
    } as unknown as NodeAPI;
    this.runtime = runtimeApart(RED, clock, { preferred: connect, sameProcess: connect });
    for (const type of TYPES) (module.require(`../../${type}/${type}`) as (RED: NodeAPI) => void)(RED);
    this.runtime.starting({ config: flows });
    for (const running of flows.nodes) {
      const { id, type } = running.config;
      const node = new HostedNode(
        running,
        (to, message) => this.send(to, message, (error) => errors.failed(to, error.message)),
        (text) => errors.logged(id, text),
      );
      this.nodes.set(id, node);
      constructors.get(type)?.call(node, running.config);
    }
    this.runtime.plant.deploy("deploy");
  }

  get isBusy(): boolean {
    return this.unanswered > 0;
  }

  send(id: string, message: Message, refused: (error: NodeError) => void): void {
    const { input, send } = this.nodes.get(id) ?? {};
    if (!input || !send) return;
    const copy = structuredClone(message);
    const done = (error?: NodeError): void => {
      this.unanswered--;
      if (error) refused(error);
    };
    this.unanswered++;
    this.clock.at(this.clock.now(), () => input(copy, send, done));
  }

  async stop(): Promise<void> {
    this.runtime.stopping({ config: this.flows });
    await Promise.all([...this.nodes.values()].map((node) => new Promise<void>((done) => node.close(done))));
  }
}

/** @param language that of the nodes' errors */
export const nodeHost = (language: Language): NodeHost => ({
  types: TYPES,
  start: (flows, clock, connect, errors) => new Nodes(flows, clock, connect, errors, language),
});
