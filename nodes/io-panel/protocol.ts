// What the node and its page tell each other. The page decides nothing: it shows rows, and asks for what they offer.
import type { Timed } from "../../lib/base/countdown";
import { DAY_MS } from "../../lib/base/fields";
import type { Text } from "../../lib/base/text";
import type { EventKind, Priority } from "../../lib/events/event";
import type { Labels } from "../../lib/tags/labels";

/** A page that keeps asking gets an update at least this often, so that silence means a lost connection. */
export const HEARTBEAT_MS = 1000;

/** A POST to the page's own address with this header is answered with a ticket, which every message must carry. */
export const TICKET_HEADER = "rs485-io-ticket";

/** So long a ticket counts. A login that has ended gives no new one. */
export const TICKET_MS = 60_000;

/** A trend has this many samples, this far apart. */
export const TREND = { samples: 60, everyMs: 5000 };

/** One read of the journal gives so many lines, unless it has reached the end. */
export const JOURNAL_LINES = 50;

/** How far back a chart reaches, in ms. */
export const PERIODS = { hour: DAY_MS / 24, day: DAY_MS, week: 7 * DAY_MS, month: 30 * DAY_MS };

export type Period = keyof typeof PERIODS;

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
  /** What agrees to the question, where `label` would not read as that beside "Cancel". */
  readonly answer?: Text;
  /** The command's value is one of these, which the user picks along with the question. */
  readonly choices?: readonly { readonly value: number; readonly label: Text }[];
  /** The command's value is a number, which the user types or picks by its label. An open end is left out. */
  readonly number?: {
    readonly min?: number;
    readonly max?: number;
    readonly unit?: string;
    readonly labels?: Labels;
    readonly now?: number;
  };
  /** For one position of a selector switch: whether the switch stands there. */
  readonly selected?: boolean;
  /** It is seldom the right thing, and so does not look like a button. */
  readonly quiet?: true;
  /** It only stops or protects, so it is obeyed however late it arrives, and the page repeats it until it is answered. */
  readonly stops?: true;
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
  /** The page counts it down, so the row need not be sent again. */
  readonly timer?: Timed;
  /** Set where the row has a trend: its present value. */
  readonly trend?: number | null;
  readonly offers: readonly Offer[];
}

/** What is left out excludes nothing. See `JournalQuery`. */
export interface JournalFilter {
  readonly kind?: EventKind;
  readonly search?: string;
  readonly from?: number;
  readonly to?: number;
}

export interface JournalLine {
  readonly seq: number;
  readonly time: number;
  readonly tone: Tone;
  /** Only where the page shows several stations. */
  readonly station?: string;
  readonly title: Text;
  readonly text: Text;
  readonly by: string;
}

/** One number for each span of a chart, or `null` where the tag was unknown. */
export type Series = readonly (number | null)[];

export interface NamedSeries {
  readonly title: Text;
  readonly tone: Tone;
  readonly values: Series;
}

/** An alarm's band has the tone of its priority, and that of the chart's own outages is `unknown`. */
export const isRelay = ({ tone }: Pick<NamedSeries, "tone">): boolean => tone === "on";

/** A tag's history, with what explains it. */
export interface Chart {
  /** When each span begins, in ms since 1970. The newest may be shorter than the others. */
  readonly times: readonly number[];
  /** When the last span ends. */
  readonly end: number;
  readonly unit?: string;
  /** Its tag is true or false, which is 1 or 0. */
  readonly isSwitch: boolean;
  readonly min: Series;
  readonly mean: Series;
  readonly max: Series;
  readonly limits: readonly NamedSeries[];
  /** Relays and alarms, each with the share of every span for which it was on or active. */
  readonly bands: readonly NamedSeries[];
  /** How many more relays and alarms there may be. */
  readonly bandsLeftOut: number;
  /** Why nothing is being recorded. */
  readonly fault?: Text;
}

/** What a page may read besides its rows: what it asks with, and what the items of the answer are. */
export interface Reads {
  /** The newest lines below `before`, newest first. */
  readonly journal: { readonly query: JournalFilter & { readonly before?: number }; readonly item: JournalLine };
  /** One chart, of the row with this key. */
  readonly chart: { readonly query: { readonly key: string; readonly period: Period }; readonly item: Chart };
  /** The script that draws charts. */
  readonly kit: { readonly query: Record<string, never>; readonly item: string };
}

/** An array as JSON, deflated, or nothing for an empty one. `Item` only says what it holds. */
export type Packed<Item> = (Uint8Array & { readonly holds?: Item }) | undefined;

/** A row's key, and its samples, oldest first. */
export type Trend = readonly [key: string, samples: Series];

/** What has changed since the page's last update. */
export interface Changes {
  readonly rows: Packed<Row>;
  /** The keys of all rows, in order. It is empty while they stay the same. */
  readonly order: Packed<string>;
  /** The trends from before the page was opened. They come a few at a time, so that they hold up no value. */
  readonly trends: Packed<Trend>;
  /** How many samples each trend has taken meanwhile. The page takes its row's present value for the last. */
  readonly samples: number;
  readonly journalChanged: boolean;
}

/** The answer to an `Ask`. A page gets no other until it asks again, so nothing piles up on a slow link. */
export interface Update extends Changes {
  readonly type: "update";
  readonly session: string;
  /** It holds every row, and replaces what the page has. */
  readonly first: boolean;
  /** The next `Ask` gives it back. */
  readonly version: number;
  /** When the values were read, on the node's clock. A command gives it back, so one that is late is known. */
  readonly at: number;
  /** The same moment on the page's clock, or a little before it. */
  readonly asOf: number;
  /** The same moment on the server's wall clock, by which timers end. */
  readonly wall: number;
}

/** How a user signs in. `editor` is the editor's address, relative to the dashboard's. */
export interface SignIn {
  readonly by: "password" | "editor";
  readonly editor: string;
}

/** Who is at the page, and whether they may give commands. */
export interface Login {
  /** Left out where nobody needs to sign in, or nobody can. */
  readonly signIn?: SignIn;
  readonly user?: string;
  /** Why commands would be refused. */
  readonly barred?: Text;
}

export type ToPage =
  | Update
  | { readonly type: "login"; readonly login: Login }
  | { readonly type: "read"; readonly id: string; readonly items: Packed<unknown>; readonly fault?: Text }
  | { readonly type: "answer"; readonly serial: number; readonly fault?: Text; readonly noTicket?: true }
  /** The message had no valid ticket. `page` is where to get one, relative to the dashboard's address. */
  | { readonly type: "no-ticket"; readonly page: string }
  /** The node is closing, as at a deploy. */
  | { readonly type: "closed" };

/** Asks for the next update. It may be repeated, and is still answered once. */
export interface Ask {
  readonly op: "ask";
  /** The page makes a new one whenever it starts afresh. */
  readonly session: string;
  /** That of the last update, or 0. */
  readonly version: number;
  /** On the page's clock. */
  readonly sentAt: number;
}

export interface Command {
  readonly op: "command";
  /** Tells one page from the next on the same connection. */
  readonly sender: string;
  /** Higher than that of the sender's every command before it, so that none is carried out twice. */
  readonly serial: number;
  /** That of the last update. */
  readonly at: number;
  readonly key: string;
  readonly action: string;
  /** A choice's value, or the text of a number as it was typed. */
  readonly value?: number | string;
  /** Node-RED's own, of the user who has signed in. */
  readonly token?: string;
}

/** Each is sent with a `ticket`. */
export type FromPage =
  | Ask
  | Command
  | { readonly op: "login"; readonly token?: string }
  | { readonly op: keyof Reads; readonly id: string; readonly query: Reads[keyof Reads]["query"] };
