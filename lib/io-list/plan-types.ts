// What an import will do to the flows, as plain data. The editor and the command both carry it out.
import type { Language, Text } from "../base/text";
import type { FlowNode } from "../flows";

export interface PlanOptions {
  /** For the names of new tabs and groups. */
  readonly language: Language;
  /** The id of the bus for rows that name none. Left out, a device stays where it is, and a new one is simulated. */
  readonly bus?: string;
  /** Give each station of the list an operator's page, unless it has one. */
  readonly page?: boolean;
  /** Delete what is in `missing`. */
  readonly removeMissing?: boolean;
  /** Each `question` of an earlier plan to which the user has answered that it is the same signal. */
  readonly confirmed?: ReadonlySet<string>;
}

/** One line of the preview. */
export interface Change {
  /** `caution` is a change that can switch the wrong relay. `note` is something that the import leaves alone. */
  readonly kind: "add" | "change" | "caution" | "note";
  readonly row?: number;
  readonly text: Text;
  /** Set where nodes are broken unless the user says that it is still the same signal. It stands for that question. */
  readonly question?: string;
}

/** A row that cannot be imported into these flows. */
export interface RowProblem {
  readonly row: number;
  readonly text: Text;
}

export interface Edit {
  readonly id: string;
  /** Whole properties, to replace those that the node has. */
  readonly values: Readonly<Record<string, unknown>>;
}

export interface Plan {
  /** Ready to import as they are: their ids are free, and the members of a new group are all new. */
  readonly add: readonly FlowNode[];
  readonly edit: readonly Edit[];
  /** Ids of nodes. Their wires and their places in groups go with them. */
  readonly remove: readonly string[];
  /** Cautions come first. */
  readonly changes: readonly Change[];
  /** The points and alarms that the list's stations have, and the list lacks. */
  readonly missing: readonly Text[];
  /** With any of these, `add`, `edit` and `remove` are empty. */
  readonly problems: readonly RowProblem[];
}
