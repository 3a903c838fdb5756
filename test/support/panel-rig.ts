// An `io-panel` node in a stand-in for Dashboard's group, and the browsers that talk to it.
import fs from "node:fs";
import { mock } from "node:test";
import { ControlRig } from "./control-rig";

export const GROUP = { id: "group", type: "ui-group" };
export const panel = (more = {}) => ({ id: "page", type: "io-panel", group: "group", reach: "station", ...more });

/** Keeps what a page would: the rows, as the updates have built them. */
export class FakePage {
  readonly heard = [];
  readonly socket;
  last;
  private readonly byKey = new Map();
  private order: string[] = [];
  private serial = 0;

  constructor(
    private readonly rig: PanelRig,
    id: string,
    private readonly user?: object,
  ) {
    this.socket = { id, connected: true, emit: (_event, message) => this.hear(structuredClone(message)) };
  }

  get rows() {
    return this.order.map((key) => this.byKey.get(key));
  }

  get headline() {
    return this.rows[0].title.en;
  }

  row(name: string) {
    return this.rows.find((row) => row.name === name);
  }

  actions(name: string) {
    return this.row(name).offers.map(({ action }) => action);
  }

  send(message) {
    this.rig.handlers.onChange({ _client: { user: this.user } }, message, this.socket);
  }

  /** The message for a command, as the page would send it now. */
  commandFor(name: string, action: string, value?: unknown) {
    const { session, at } = this.last;
    return { op: "command", session, at, serial: ++this.serial, key: this.row(name)?.key ?? name, action, value };
  }

  /** @returns "ok", or why it was refused */
  async press(name: string, action: string, value?: unknown, more = {}) {
    const command = { ...this.commandFor(name, action, value), ...more };
    this.send(command);
    const answer = await this.expect(({ type, serial }) => type === "answer" && serial === command.serial);
    await this.rig.advance(600);
    return answer.fault?.en ?? "ok";
  }

  async journal(limit = 100) {
    this.heard.length = 0;
    this.send({ op: "journal", limit });
    const { lines } = await this.expect(({ type }) => type === "journal");
    return lines.map(({ station, title, text, by }) =>
      `${station ? `${station}: ` : ""}${title.en} ${text.en} ${by && `by ${by}`}`.trim(),
    );
  }

  /** The disk takes real time, which the simulated clock knows nothing of. */
  private async expect(wanted: (message) => boolean) {
    for (let tries = 0; tries < 2000 && !this.heard.some(wanted); tries++) {
      await this.rig.advance(1);
      await new Promise((resolve) => setTimeout(resolve, tries > 100 ? 2 : 0));
    }
    return this.heard.find(wanted);
  }

  private hear(message) {
    this.heard.push(message);
    if (message.type !== "update") return;
    this.last = message;
    for (const row of message.rows ?? []) this.byKey.set(row.key, row);
    this.order = message.order ?? this.order;
  }
}

export class PanelRig extends ControlRig {
  widget;
  handlers;
  private pages = 0;

  constructor() {
    const register = (_node, widget, handlers) => Object.assign(this, { widget, handlers });
    const group = (RED) =>
      RED.nodes.registerType("ui-group", function (config) {
        RED.nodes.createNode(this, config);
        this.register = register;
      });
    super({ nodes: [group] });
    // Only the build makes the page's script.
    const { readFileSync } = fs;
    mock.method(fs, "readFileSync", (path, ...more) =>
      String(path).endsWith("page-script.js") ? "var page" : readFileSync(path, ...more),
    );
  }

  static async stop() {
    mock.restoreAll();
    await ControlRig.stop();
  }

  /** Dashboard's group is a config node, and so starts first. */
  override complete(flow) {
    return [GROUP, ...super.complete(flow)];
  }

  async open(user?: object) {
    const page = new FakePage(this, `socket ${++this.pages}`, user);
    page.send({ op: "hello" });
    await this.advance(300);
    return page;
  }
}
