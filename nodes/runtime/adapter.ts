import type { Node, NodeAPI, NodeDef } from "node-red";
import { Canceller } from "../../lib/base/canceller";
import type { Clock } from "../../lib/base/clock";
import { deferred, type Deferred } from "../../lib/base/deferred";
import { asFault, type Fault, type Trouble } from "../../lib/base/fault";
import type { Notice } from "../../lib/base/notice";
import type { Language, Text } from "../../lib/base/text";
import { cancelled } from "../../lib/bus/faults";
import type { PlantClient } from "../../lib/link/client";
import type { Hearing } from "../../lib/link/nodes";
import type { NodeKind, NodeOf } from "../../lib/plant/protocol";
import { serverLanguage } from "./log";
import { runtimeOf, type Runtime } from "./runtime";
import { faultStatus, StatusLine } from "./status";

export type Config = NodeDef & Readonly<Record<string, unknown>>;
export type Message = Record<string, unknown>;

/** The id of the bus node that a node's settings name. */
export const busIdOf = ({ bus }: Config): string => (typeof bus === "string" ? bus : "");

/** What every node needs of Node-RED: each message answered once, a status, a log, and a close. */
export class Adapter {
  readonly plant: PlantClient;
  readonly clock: Clock;
  readonly language: Language;
  readonly status: StatusLine;
  /** The node's name, trimmed. It may be empty. */
  readonly name: string;
  /** Its tab, or its instance of a subflow. */
  readonly stationId: string;
  private readonly closers: (() => unknown)[] = [];
  private readonly runtime: Runtime;
  /** How many messages the intake has yet to take, and how many are not answered yet. */
  private waiting = 0;
  private unanswered = 0;
  /** Set by the close, if it must wait for answers. */
  private allAnswered: Deferred<void> | undefined;
  private canceller: Canceller | undefined;
  /** Until the plant has applied the deploy that made this node, or has failed to. */
  private isStarting = true;
  private closed = false;
  private reported: string | undefined;

  constructor(
    RED: NodeAPI,
    readonly node: Node,
    config: Config,
  ) {
    const runtime = runtimeOf(RED);
    const topic = `rs485-io/status/${node.id}`;
    runtime.nodeStarting(node);
    this.runtime = runtime;
    this.plant = runtime.plant;
    this.clock = runtime.clock;
    this.language = serverLanguage(RED);
    this.name = typeof config.name === "string" ? config.name.trim() : "";
    this.stationId = config.z ?? "";
    this.status = new StatusLine(this.clock, (status) => {
      node.status({ ...status, text: status.text[this.language] });
      RED.comms.publish(topic, status.text, true);
    });
    const stopListening = this.plant.onApplied(() => {
      this.isStarting = false;
      stopListening();
    });
    this.onClose(stopListening);
    this.onClose(this.plant.outageChanged.on(() => this.followOutage()));
    this.onClose(() => RED.comms.publish(topic, undefined, false));
    node.on("close", (done: () => void) => void this.close().finally(done));
    this.plant.changed();
  }

  /** Makes the node part of the plant until it closes. */
  join<Kind extends NodeKind>(kind: Kind, node: NodeOf<Kind>, hearing: Hearing<Kind>): void {
    this.onClose(this.plant.add(kind, node, hearing, (notice) => this.say(notice)));
  }

  /**
   * `handle` resolves with the message to pass on (to the first output), or with nothing; a throw goes to Catch. It
   * is first called when the deploy is over, and then in the order in which the messages came. A burst is taken in
   * slices. The life of an "on" counts from when its message came or, for a new node, from the end of its deploy.
   */
  onInput(handle: (message: Message) => Message | undefined | Promise<Message | undefined>): void {
    const outcome = async (message: Message): Promise<Message | undefined> => {
      if (this.closed) throw cancelled();
      return handle(message);
    };
    const { plant, clock } = this;
    const isReady = (): boolean =>
      this.closed || (!this.isStarting && (!plant.isApplying || plant.outage !== undefined));
    this.node.on("input", (message, send, done) => {
      const cameAt = this.isStarting ? undefined : clock.now();
      const take = (): void => {
        this.waiting--;
        void plant
          .since(cameAt ?? clock.now(), () => outcome(message as Message))
          .then((passed) => passed && send(passed))
          .then(
            () => done(),
            (error: unknown) => done(this.errorOf(asFault(error))),
          )
          .finally(() => --this.unanswered === 0 && this.allAnswered?.resolve());
      };
      this.waiting++;
      this.unanswered++;
      this.runtime.intake.add(take, isReady);
    });
  }

  /** `closer` runs at the close. The node then waits for it, and for the messages in hand. */
  onClose(closer: () => unknown): void {
    this.closers.push(closer);
  }

  /**
   * Like `work`, but fails at once when the node closes. A whole burst may wait for the same work, so what follows
   * takes its turn in the intake again.
   */
  unlessClosed<T>(work: Promise<T>): Promise<T> {
    this.canceller ??= new Canceller(cancelled);
    if (this.closed) this.canceller.cancel();
    return this.canceller.unlessCancelled(work.finally(() => this.runtime.intake.turn()));
  }

  say({ level, text }: Notice): void {
    this.node[level === "info" ? "log" : level](this.wordsOf(text));
  }

  /** Shows why the node cannot work, and logs it once. Without a fault, it only forgets the last. */
  report(fault: Trouble | undefined): void {
    if (fault) this.status.show(faultStatus(fault));
    if (fault && fault.text.en !== this.reported) this.say({ level: "error", text: fault.text });
    this.reported = fault?.text.en;
  }

  /** For a node whose own settings are bad: it turns red, and every message goes to Catch. */
  refuseAll(fault: Fault): void {
    this.onClose(this.plant.onApplied(() => this.report(fault)));
    this.onInput(() => Promise.reject(fault));
  }

  /** The nodes of ten instances of a subflow all have the same name, so their words say which instance is meant. */
  private wordsOf(text: Text): string {
    const { name, tab } = this.runtime.station(this.stationId);
    return tab === undefined ? text[this.language] : `${name}: ${text[this.language]}`;
  }

  /** Catch copies `code` only if it is the error's own property. */
  private errorOf({ code, text }: Fault): Error {
    return Object.assign(new Error(this.wordsOf(text)), { code });
  }

  /** While there is no plant, the node is red, and its messages go to Catch in place of waiting. */
  private followOutage(): void {
    const { outage } = this.plant;
    this.status.cover(outage && faultStatus(outage));
    if (outage) this.isStarting = false;
  }

  /** A deploy lets the node finish a burst, whose last message may be an "off". After a shutdown nothing may start. */
  private async close(): Promise<void> {
    const { intake, shuttingDown } = this.runtime;
    const willRun = !this.isStarting || this.plant.isApplying;
    if (this.waiting > 0 && willRun && !shuttingDown) await intake.turn();
    this.closed = true;
    intake.wake();
    this.status.close();
    this.canceller?.cancel();
    if (this.unanswered > 0) this.allAnswered = deferred();
    await Promise.allSettled([...this.closers.map(async (closer) => closer()), this.allAnswered?.promise]);
    await this.runtime.mayClose();
  }
}

/** The body of a node's file: `export = nodeType("name", start)`. */
export function nodeType(
  type: string,
  start: (adapter: Adapter, config: Config, RED: NodeAPI) => void,
): (RED: NodeAPI) => void {
  return (RED) => {
    runtimeOf(RED);
    RED.nodes.registerType(type, function (this: Node, config: NodeDef) {
      RED.nodes.createNode(this, config);
      start(new Adapter(RED, this, config as Config), config as Config, RED);
    });
  };
}
