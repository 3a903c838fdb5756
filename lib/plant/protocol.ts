// The one interface between Node-RED and the plant. It has four parts: a document that describes the deployed plant,
// commands, queries, and one ordered stream of news. All of it is plain data, and nothing is answered in the same turn.
import type { Trouble } from "../base/fault";
import type { Notice } from "../base/notice";
import type { Text } from "../base/text";
import type { Wanted } from "../store/folder/setting";
import type { FlowNode, PackagedSubflows } from "../tags/stations";
import type { FlowIndex } from "./block-memory";
import type { OwedOffs } from "./owed-offs";
import type { Parts } from "./parts";
import type { Sent, Start } from "./parts/part";
import type { Cause } from "./plant";

export type { BlockUpdate, CommandSource } from "./blocks";
export type { BusBinding } from "./parts/bus-users";
export type { ModuleAddress } from "./parts/commissioning";
export type { StampedState } from "./parts/module-link";
export type { ModuleBinding, ModuleWrite, OfferedRelay } from "./parts/modules";
export type { StationChanges, StationView } from "./parts/pages";
export type { SimState } from "./parts/simulation";
export type { DeviceState, Reach, TagState } from "./tag-states";
export type { Cause, FlowIndex, OwedOffs };

// The document

export type NodeKind = keyof Parts["nodes"];

/** What a node of this kind says of itself. */
export type NodeOf<Kind extends NodeKind> = Parameters<Parts["nodes"][Kind]>[0];

/** What it can be told, by name. */
export type NewsOf<Kind extends NodeKind> = Parts["nodes"][Kind] extends Start<never, infer News> ? News : never;

export interface NodeEntry {
  /** Tells it from the node that had its id before a deploy. */
  readonly key: number;
  readonly kind: NodeKind;
  readonly node: NodeOf<NodeKind>;
}

/** Where the stored state, the journal and the history go. */
export interface Storage {
  /** Left out where Node-RED has no user directory. */
  readonly folders?: { readonly userDir: string; readonly wanted: Wanted };
  readonly readOnly: boolean;
  readonly project?: string;
}

/** The whole plant after a deploy or a shutdown. A new plant needs nothing else to run. */
export interface PlantDocument {
  /** It grows with each document. */
  readonly serial: number;
  readonly cause: Cause;
  readonly nodes: readonly NodeEntry[];
  /** The tabs, subflows and instances. */
  readonly stations: readonly FlowNode[];
  readonly packaged?: PackagedSubflows;
  readonly flows: FlowIndex;
  readonly project?: string;
}

// Commands and queries

export type CommandName = keyof Parts["commands"];
export type QueryName = keyof Parts["queries"];

export type CommandArgs<Name extends CommandName> = Parts["commands"][Name] extends (
  sent: Sent,
  ...args: infer Args
) => unknown
  ? Args
  : never;
export type QueryArgs<Name extends QueryName> = Parameters<Parts["queries"][Name]>;

export type CommandResult<Name extends CommandName> = Awaited<ReturnType<Parts["commands"][Name]>>;
export type QueryResult<Name extends QueryName> = Awaited<ReturnType<Parts["queries"][Name]>>;

export interface Command {
  readonly name: CommandName;
  readonly args: readonly unknown[];
}

/** From Node-RED. The plant takes them in the order in which they were sent. */
export type Request =
  /** The first that a plant gets. `restart` says what became of the one before it, and `owed` what that still owed. */
  | { readonly type: "open"; readonly storage?: Storage; readonly restart?: Text; readonly owed: readonly OwedOffs[] }
  /** Everything runs on as it is until the next document. */
  | { readonly type: "deploying" }
  | { readonly type: "document"; readonly document: PlantDocument }
  /** A node has closed, so its unfinished work ends now. */
  | { readonly type: "closed"; readonly key: number }
  | ({ readonly type: "command"; readonly id: number } & Command & Sent)
  | { readonly type: "query"; readonly id: number; readonly name: QueryName; readonly args: readonly unknown[] }
  /** Answers a ping. `idle`: no message waits for our nodes. */
  | { readonly type: "pong"; readonly idle: boolean };

// The stream

export interface NodeNews {
  readonly type: "node";
  readonly id: string;
  readonly key: number;
  readonly name: string;
  readonly value: unknown;
  /** It is no state, and will not be told again. */
  readonly once?: true;
}

/** From the plant. After a document each node is told all that it shows, and from then on the changes. */
export type News =
  | NodeNews
  | { readonly type: "applied"; readonly serial: number; readonly cause: Cause }
  | { readonly type: "answer"; readonly id: number; readonly result?: unknown; readonly fault?: Trouble }
  /** A line for the log, in the name of a node if it has an `id`. */
  | { readonly type: "notice"; readonly id?: string; readonly notice: Notice }
  /** The list of this kind of block has changed. */
  | { readonly type: "list"; readonly kind: string }
  /** The journal has new rows, or a folded row has changed. */
  | { readonly type: "journal" }
  /** One warning for each module with an unconfirmed "off" that a panel or a deploy has left behind. */
  | { readonly type: "unsent-offs"; readonly warnings: readonly Text[] }
  /** Every "off" that no module has confirmed yet, for the next plant. */
  | { readonly type: "owed"; readonly offs: readonly OwedOffs[] }
  | { readonly type: "ping" };
