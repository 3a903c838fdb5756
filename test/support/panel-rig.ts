// An `io-panel` node in a stand-in for Dashboard's group, and the browsers that talk to it.
import { EventEmitter } from "node:events";
import fs from "node:fs";
import { posix } from "node:path";
import { mock } from "node:test";
import { newTicket } from "../../nodes/io-panel/access/tickets";
import { CHECK_MS, Link } from "../../nodes/io-panel/page/link";
import { ControlRig } from "./control-rig";

export const GROUP = { id: "group", type: "ui-group" };
export const panel = (more = {}) => ({ id: "page", type: "io-panel", group: "group", reach: "station", ...more });

const baseOf = (groupId: string) => ({
  id: "base",
  ui: {
    dashboards: new Map([["base", { path: "/dashboard" }]]),
    pages: new Map([["station", { path: "/station" }]]),
    groups: new Map([[groupId, { page: "station" }]]),
  },
});

/** About as many bytes as socket.io would send. */
function sizeOf(message) {
  const packed = Object.values(message).filter((value) => value instanceof Uint8Array);
  return 200 + packed.reduce((sum, part) => sum + 40 + part.length, 0);
}

export interface PageOptions {
  /** As a Dashboard login plugin names them. */
  user?: object;
  /** Of the link from the node to the page. */
  bitsPerSecond?: number;
}

/** The page's own link, and the rows as its updates have built them. */
export class FakePage {
  /** What has arrived from the node, and what the link has made of the updates. */
  readonly heard = [];
  readonly news = [];
  readonly link: Link;
  quality = { is: "connecting" };
  /** The last update, and the last ticket that was given. */
  last;
  ticket: string | undefined;
  /** The login that protects the page's address lets this browser pass. */
  isLoggedIn = true;
  /** So long each message takes from the page to the node. */
  delayMs = 0;
  /** Nothing reaches the node, as while Dashboard has no widget during a deploy. */
  isDropping = false;
  /** The node's end of the connection, and the browser's. */
  readonly socket;
  private readonly browserSocket = new EventEmitter();
  private readonly byKey = new Map();
  private order: string[] = [];
  private serial = 0;
  private linkFreeAt = 0;
  private lastArrival = 0;

  constructor(
    private readonly rig: PanelRig,
    id: string,
    private readonly options: PageOptions,
  ) {
    const { clock } = rig;
    const emit = (event, message) => this.download(event, structuredClone(message));
    this.socket = { id, connected: true, handshake: { headers: {} }, emit };
    const server = this.socket;
    const socket = {
      get connected() {
        return server.connected;
      },
      on: (event, listener) => this.browserSocket.on(event, listener),
      off: (event, listener) => this.browserSocket.off(event, listener),
      emit: (_event, _id, message) => this.upload(message),
    };
    const browser = {
      // A browser's clock is not the node's.
      now: () => clock.now() + 1e9,
      fetchTicket: async (page) =>
        this.isLoggedIn ? (this.ticket = newTicket(posix.join("/dashboard", page), clock)) : undefined,
      token: () => undefined,
    };
    this.link = new Link(socket, "page", browser, {
      updated: (news) => this.updated(news),
      quality: (quality) => (this.quality = quality),
      login: () => undefined,
    });
    const check = () => {
      this.link.check();
      clock.at(clock.now() + CHECK_MS, check);
    };
    check();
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

  /** Straight to the node, past the page's link. */
  send(message) {
    this.rig.handlers.onChange({ _client: { user: this.options.user } }, message, this.socket);
  }

  /** The message for a command, as the page would send it now. */
  commandFor(name: string, action: string, value?: unknown) {
    const { at } = this.last;
    const key = this.row(name)?.key ?? name;
    return { op: "command", ticket: this.ticket, sender: "test", at, serial: ++this.serial, key, action, value };
  }

  /** @returns "ok", or why it was refused */
  async press(name: string, action: string, value?: unknown, more = {}) {
    const command = { ...this.commandFor(name, action, value), ...more };
    this.send(command);
    const answer = await this.expect(() =>
      this.heard.find(({ type, serial }) => type === "answer" && serial === command.serial),
    );
    await this.rig.advance(600);
    return answer.fault?.en ?? "ok";
  }

  async read(what, query) {
    let answer;
    void this.link.read(what, query).then((given) => (answer = given));
    await this.expect(() => answer);
    return answer;
  }

  /** @returns its chart, or why it has none */
  async chart(name: string, period = "hour") {
    const { items, fault } = await this.read("chart", { key: this.row(name)?.key ?? name, period });
    return fault?.en ?? items[0];
  }

  async journal(newest = Infinity, filter = {}) {
    const { items } = await this.read("journal", filter);
    return items
      .slice(0, newest)
      .map(({ station, title, text, by }) =>
        `${station ? `${station}: ` : ""}${title.en} ${text.en} ${by && `by ${by}`}`.trim(),
      );
  }

  /** The disk takes real time, which the simulated clock knows nothing of. */
  private async expect(found: () => unknown) {
    for (let tries = 0; tries < 2000 && !found(); tries++) {
      await this.rig.advance(1);
      await new Promise((resolve) => setTimeout(resolve, tries > 100 ? 2 : 0));
    }
    return found();
  }

  private upload(message) {
    const { clock } = this.rig;
    if (this.isDropping) return;
    this.lastArrival = Math.max(this.lastArrival, clock.now() + this.delayMs);
    clock.at(this.lastArrival, () => this.send(message));
  }

  private download(event, message) {
    const { clock } = this.rig;
    const { bitsPerSecond = Infinity } = this.options;
    this.linkFreeAt = Math.max(this.linkFreeAt, clock.now()) + (8000 * sizeOf(message)) / bitsPerSecond;
    clock.at(this.linkFreeAt, () => {
      this.heard.push(message);
      if (message.type === "update") this.last = message;
      this.browserSocket.emit(event, message);
    });
  }

  private updated(news) {
    this.news.push(news);
    if (news.first) this.byKey.clear();
    for (const row of news.rows) this.byKey.set(row.key, row);
    if (news.order.length > 0) this.order = news.order;
  }
}

export class PanelRig extends ControlRig {
  widget;
  handlers;
  private pages = 0;

  constructor(options = {}) {
    const register = (_node, widget, handlers) => Object.assign(this, { widget, handlers });
    const group = (RED) =>
      RED.nodes.registerType("ui-group", function (config) {
        RED.nodes.createNode(this, config);
        this.register = register;
        this.getBase = () => baseOf(config.id);
      });
    super({ ...options, nodes: [group] });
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

  /** A page that has just begun to connect. */
  connect(options: PageOptions = {}) {
    return new FakePage(this, `socket ${++this.pages}`, options);
  }

  async open(options?: PageOptions) {
    const page = this.connect(options);
    await this.advance(300);
    return page;
  }
}
