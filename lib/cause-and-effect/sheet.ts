// The cause-and-effect sheet, before it is laid out.
import type { Text } from "../base/text";
import type { BlockOf, FlowChannel, FlowStation } from "../flows";
import type { EffectKind, Path } from "./trace/outcome";
import type { Cause } from "./trace/unit";

export interface Effect extends Path {
  readonly kind: EffectKind;
}

export interface Column {
  /** A relay or an alarm. */
  readonly tag: FlowChannel | BlockOf<"io-alarm">;
  readonly station: FlowStation;
  readonly title: string;
  /** A relay's terminal, or an alarm's priority. */
  readonly detail: Text;
  /** What switches it, its times and its limits. */
  readonly remarks: readonly Text[];
  /** For a relay: what it does if the computer dies. */
  readonly fate?: Text;
}

export interface Row {
  readonly cause: Cause;
  readonly title: Text;
  /** What happens, such as "rises past 4.5 m". */
  readonly event: Text;
  /** Where it comes from, such as "M1507 #3 AI0". */
  readonly detail: Text;
  /** The stations that it belongs to. */
  readonly stations: readonly FlowStation[];
  /** Only the columns in which something happens. The gravest effect is first. */
  readonly cells: ReadonlyMap<Column, readonly Effect[]>;
}

export interface Part {
  readonly station: FlowStation;
  readonly columns: readonly Column[];
  /** The causes that act on those columns, also from other stations. */
  readonly rows: readonly Row[];
  /** Where messages take over, and what is set up wrongly. */
  readonly notFollowed: readonly Text[];
  /** The names of its inputs that act on no relay and no alarm. */
  readonly idle: readonly string[];
}

export interface Sheet {
  readonly parts: readonly Part[];
}
