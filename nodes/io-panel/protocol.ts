// What the node and its page tell each other. The page decides nothing: it shows rows, and asks for what they offer.
import type { Text } from "../../lib/base/text";
import type { Priority } from "../../lib/events/event";

/** The node says something at least this often, so that silence means a lost connection. */
export const HEARTBEAT_MS = 1000;

/** A trend has this many samples, this far apart. */
export const TREND = { samples: 60, everyMs: 5000 };

export const MOST_JOURNAL_ROWS = 500;

export const eventName = (nodeId: string): string => `rs485-io:${nodeId}`;

export const SECTIONS = ["headline", "alarms", "devices", "interlocks", "values", "setpoints", "relays"] as const;

export type Section = (typeof SECTIONS)[number];

/** Only what needs attention has a colour. An alarm has that of its priority. */
export type Tone = "quiet" | "on" | "unknown" | "notice" | "trouble" | Priority;

/** A command that a row offers now. */
export interface Offer {
  /** Unique in its row. */
  readonly action: string;
  readonly label: Text;
  /** The page asks this first. */
  readonly question?: Text;
  /** The command's value is one of these, which the user picks along with the question. */
  readonly choices?: readonly { readonly value: number; readonly label: Text }[];
  /** The command's value is a number, which the user types. An open end is left out. */
  readonly number?: { readonly min?: number; readonly max?: number; readonly unit?: string; readonly now?: number };
  /** For one position of a selector switch: whether the switch stands there. */
  readonly selected?: boolean;
}

export interface Row {
  readonly key: string;
  readonly section: Section;
  /** Its tag, or its device. */
  readonly name: string;
  readonly title: Text;
  /** Its tag, where the title is another text. Reasons and the journal call it by this. */
  readonly tag?: string;
  /** Only where the page shows several stations. */
  readonly station?: string;
  readonly tone: Tone;
  /** Its value, or its state in a word. */
  readonly state?: Text;
  /** Set for an alarm that nobody has acknowledged. */
  readonly unacked?: boolean;
  /** Lines below the title. One with a `time` ends in that time, in the reader's own zone. */
  readonly notes: readonly { readonly text: Text; readonly time?: number }[];
  /** Set where the row has a trend: its present value. */
  readonly trend?: number | null;
  readonly offers: readonly Offer[];
}

export interface JournalLine {
  readonly time: number;
  readonly tone: Tone;
  /** Only where the page shows several stations. */
  readonly station?: string;
  readonly title: Text;
  readonly text: Text;
  readonly by: string;
}

/** What has changed since the last update. The first one after a `hello` holds everything. */
export interface Update {
  readonly type: "update";
  readonly session: string;
  /** The node's clock, which a command gives back. So a command that was held up on its way is known, and refused. */
  readonly at: number;
  readonly rows?: readonly Row[];
  /** The keys of all rows, in order. */
  readonly order?: readonly string[];
  /** By row, oldest first. */
  readonly trends?: Readonly<Record<string, readonly (number | null)[]>>;
  /** Each trend takes its row's present value as its next sample. */
  readonly sample?: true;
  readonly journalChanged?: true;
}

export type ToPage =
  | Update
  | { readonly type: "journal"; readonly lines: readonly JournalLine[]; readonly fault?: Text }
  | { readonly type: "answer"; readonly serial: number; readonly fault?: Text }
  /** The node is closing, as at a deploy. */
  | { readonly type: "closed" };

export interface Command {
  readonly op: "command";
  readonly session: string;
  /** Higher than that of every command before it in the session, so that none is carried out twice. */
  readonly serial: number;
  /** That of the last update. */
  readonly at: number;
  readonly key: string;
  readonly action: string;
  /** A choice's value, or the text of a number as it was typed. */
  readonly value?: number | string;
}

export type FromPage =
  | { readonly op: "hello" }
  | { readonly op: "bye"; readonly session: string }
  | { readonly op: "journal"; readonly limit: number }
  | Command;
