// Puts the page into a FlowFuse Dashboard group.
//
// Dashboard loads widgets only from packages with a name of its own pattern. So the node registers as a stock
// `ui-template`, whose template runs our script. Neither is stored in the flow, so a package upgrade upgrades the page.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type { IncomingHttpHeaders } from "node:http";
import { join, posix } from "node:path";
import type { Node, NodeAPI } from "node-red";
import { Fault } from "../../lib/base/fault";
import { isRecord } from "../../lib/base/fields";
import type { Config } from "../runtime/adapter";
import { actorOf } from "../runtime/messages";
import type { Connection } from "./connection";
import { eventName } from "./protocol";

/** A socket.io connection. */
interface Socket {
  readonly id: string;
  readonly connected: boolean;
  readonly handshake: { readonly headers: IncomingHttpHeaders };
  emit(event: string, message: unknown): unknown;
}

/** A `ui-base` node. `ui` is the layout that it sends to browsers. */
interface Base {
  readonly id: string;
  readonly ui: {
    readonly dashboards: ReadonlyMap<string, { readonly path: string }>;
    readonly pages: ReadonlyMap<string, { readonly path: string }>;
    readonly groups: ReadonlyMap<string, { readonly page: string }>;
  };
}

interface Group {
  readonly id: string;
  getBase(): Base | undefined;
  register(node: Node, widget: object, handlers: object): void;
}

/** Paths on the server, as they stand in a request. The last two lie below `root`. */
export interface PageAddress {
  /** `httpNodeRoot` */
  readonly root: string;
  readonly dashboard: string;
  readonly page: string;
}

/** @param visitor the user that a Dashboard login plugin names, or else the node */
export type Receiver = (connection: Connection, message: unknown, visitor: string) => void;

const isGroup = (node: unknown): node is Group =>
  isRecord(node) && node.type === "ui-group" && typeof node.register === "function";

let page: { readonly script: string; readonly format: string } | undefined;

/** The hash makes it another template for each script, so that an open page takes the new one. */
function loadPage(): NonNullable<typeof page> {
  const script = readFileSync(join(__dirname, "page-script.js"), "utf8");
  const format = `<template><div data-script="${createHash("sha256").update(script).digest("hex")}"></div></template>
<script>export default {
  mounted() { this.unmountPage = new Function(this.props.script + ";return page")().mount(this.$el, this.id, this.$socket); },
  unmounted() { this.unmountPage(); },
};</script>`;
  return { script, format };
}

/** Dashboard's login plugins put the user on a message, each under keys of its own. */
function userOf({ _client: client }: Readonly<Record<string, unknown>>, nodeName: string): string {
  const user = isRecord(client) ? client.user : undefined;
  const names = isRecord(user) ? [user.username, user.name, user.email, user.userId] : [user];
  return names.map((name) => actorOf({ user: name }, "")).find(Boolean) ?? nodeName;
}

/** One path, escaped as a browser would, with no slash at its end. */
function asInRequest(...parts: string[]): string {
  return new URL(posix.resolve("/", posix.join(...parts)), "http://host.invalid").pathname;
}

function addressOf(RED: NodeAPI, group: Group): PageAddress | undefined {
  const base = group.getBase();
  const dashboard = base?.ui.dashboards.get(base.id);
  const itsPage = base?.ui.pages.get(base.ui.groups.get(group.id)?.page ?? "");
  if (!dashboard || !itsPage) return undefined;
  return {
    root: asInRequest(RED.settings.httpNodeRoot || "/"),
    dashboard: asInRequest(dashboard.path),
    page: asInRequest(dashboard.path, itsPage.path),
  };
}

/** @throws Fault if the node has no group on a page */
export function findGroup(RED: NodeAPI, { group: id }: Config): { group: Group; address: PageAddress } {
  const group: unknown = typeof id === "string" && RED.nodes.getNode(id);
  if (!isGroup(group)) {
    throw new Fault("bad-setting", {
      en: "It is in no Dashboard group. Install @flowfuse/node-red-dashboard, and choose a group in this node's panel.",
      zh: "本节点不属于任何 Dashboard 分组。请安装 @flowfuse/node-red-dashboard，并在本节点的面板中选择分组。",
    });
  }
  const address = addressOf(RED, group);
  if (!address) {
    throw new Fault("bad-setting", {
      en: "Its group is on no Dashboard page. Open the group, and choose a page.",
      zh: "本节点的分组不在任何 Dashboard 页面上。请打开该分组并选择页面。",
    });
  }
  return { group, address };
}

export function joinGroup(group: Group, node: Node, config: Config, name: string, receive: Receiver): void {
  const { id, z, order, width, height } = config;
  page ??= loadPage();
  const layout = { group: group.id, order, width: String(width ?? 0), height: String(height ?? 0) };
  group.register(
    node,
    { id, z, name, type: "ui-template", templateScope: "local", ...layout, ...page },
    {
      // Only this handler is given the connection, and a message whose user the browser cannot have written.
      onChange(message: Readonly<Record<string, unknown>>, sent: unknown, socket: Socket): void {
        const connection: Connection = {
          id: socket.id,
          headers: socket.handshake.headers,
          isOpen: () => socket.connected,
          send: (news) => void socket.emit(eventName(id), news),
        };
        receive(connection, sent, userOf(message, name));
      },
      // Dashboard's own handler would keep the browser's message, and give it to `onChange` as its next.
      onSend: () => undefined,
    },
  );
}
