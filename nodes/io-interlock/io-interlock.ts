import type { InterlockCommand, InterlockTypes } from "../../lib/control/blocks/interlock/interlock";
import type { InterlockReport } from "../../lib/control/blocks/interlock/report";
import { readInterlockSettings } from "../../lib/control/blocks/interlock/settings";
import type { ReturnedStamp } from "../../lib/tags/output";
import { nodeType, type Adapter, type Config, type Message } from "../runtime/adapter";
import { BlockNode } from "../runtime/block-node";
import { withState } from "../runtime/control-messages";
import { isClick } from "../runtime/messages";
import { commandKeys, parseInterlockCommand } from "./commands";
import { Echoes, stampOf } from "./echoes";

const FILLS = { on: "green", off: "grey", held: "yellow", tripped: "red", fault: "red" } as const;

const keyOf = ({ state, known }: InterlockReport): string => JSON.stringify([state, known]);

class InterlockNode extends BlockNode<InterlockTypes> {
  private readonly echoes: Echoes;
  private readonly commandKeys: readonly string[];
  /** The state last sent. */
  private sent = "";
  /** Messages that wait for a write. The state goes out with them, and not once more before. */
  private inHand = 0;

  constructor(adapter: Adapter, config: Config) {
    super(adapter, config);
    this.commandKeys = commandKeys(readInterlockSettings(config).settings);
    this.echoes = new Echoes(adapter.node.id, adapter.clock.wall());
  }

  protected updated(): void {
    if (!this.latest) return;
    const { report, time } = this.latest;
    this.showStatus(() => ({ fill: FILLS[report.tone], shape: report.state.on ? "dot" : "ring", text: report.cause }));
    if (this.inHand === 0 && !report.starting && keyOf(report) !== this.sent)
      this.adapter.node.send(Object.assign(this.withReport({}, report), { timestamp: time }));
  }

  protected async receive(message: Message): Promise<Message | undefined> {
    const keys = this.commandKeys.filter((key) => message[key] !== undefined);
    if (keys.length === 0 && this.echoes.isEcho(message)) return undefined;
    const stamp = keys.length === 0 ? stampOf(message) : undefined;
    this.inHand++;
    try {
      if ((await this.carryOut(message, keys, stamp)) === "echo") return undefined;
      // A dashboard's switch sends its last message again, and must not repeat these.
      for (const key of keys) Reflect.deleteProperty(message, key);
      return this.latest && this.withReport(message, this.latest.report);
    } catch (error) {
      // The state is sent again, so that a switch snaps back.
      if (isClick(message)) this.sent = "";
      throw error;
    } finally {
      this.inHand--;
      this.updated();
    }
  }

  private async carryOut(
    message: Message,
    keys: readonly string[],
    stamp: ReturnedStamp | undefined,
  ): Promise<"done" | "echo"> {
    const { plant, node } = this.adapter;
    let command: InterlockCommand;
    try {
      command = parseInterlockCommand(message, keys);
    } catch (error) {
      // Its relay's state may be no command at all, such as the null of a lost module.
      if (stamp && (await plant.query("block.isEcho", node.id, stamp))) return "echo";
      throw error;
    }
    const outcome = this.command(command, message, { stamp }).catch((error: unknown) => ({ error }));
    // A redeploy does not undo a command, so a message that it cuts short has not failed.
    const result = await this.adapter.unlessClosed(outcome).catch(() => "done" as const);
    if (typeof result === "object") throw result.error;
    return result;
  }

  private withReport(message: Message, report: InterlockReport): Message {
    const { state, known, cause, name } = report;
    const { language, clock } = this.adapter;
    const parts = { payload: state, reason: cause[language], quality: known ? "good" : "bad", timestamp: clock.wall() };
    this.sent = keyOf(report);
    return this.echoes.stamp(withState(message, name, structuredClone(parts)), state);
  }
}

export = nodeType("io-interlock", (adapter, config) => void new InterlockNode(adapter, config));
