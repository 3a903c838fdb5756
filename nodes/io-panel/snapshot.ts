import { pack, packItems } from "./pack";
import { TREND, type Changes, type Row, type Trend } from "./protocol";
import { spansStations, type LiveRow } from "./rows/row";
import type { Work } from "./work";

/** So many trends from before its opening go to a page with each update. */
const TRENDS_PER_UPDATE = 200;

/** How far a page has got. */
export interface Progress {
  /** Of the snapshot that it shows, or 0. */
  readonly version: number;
  /** How many samples the trends had taken by then. */
  readonly samples: number;
  /** How many of the trends it has been sent. */
  readonly trends: number;
}

export const NOTHING_YET: Progress = { version: 0, samples: 0, trends: 0 };

interface Entry {
  readonly row: LiveRow;
  readonly json: string;
  /** The version in which it last changed. */
  readonly changedIn: number;
}

function entryOf(row: LiveRow, namesStations: boolean, before: Entry | undefined, version: number): Entry {
  // JSON leaves out each offer's function.
  const json = JSON.stringify({ ...row, concern: undefined, station: namesStations ? row.station?.name : undefined });
  return { row, json, changedIn: before?.json === json ? before.changedIn : version };
}

/** The rows and their trends, once for all pages. It gives what a page lacks, however far behind that is. */
export class Snapshot {
  /** Whether the rows name their stations, as they do where there are several. */
  namesStations = false;
  private version = 0;
  /** By key, in order. */
  private entries = new Map<string, Entry>();
  private rowsChangedIn = 0;
  private orderChangedIn = 0;
  private journalChangedIn = 0;
  private trends: Trend[] = [];
  private samples = 0;

  journalChanged(): void {
    this.journalChangedIn = this.version + 1;
  }

  /** Whether a page lacks a row or a trend. */
  isAheadOf({ version, trends }: Progress): boolean {
    return version === 0 || version < this.rowsChangedIn || trends < this.trends.length;
  }

  /** Makes the present rows the next version. */
  *take(rows: readonly LiveRow[]): Work {
    const version = this.version + 1;
    const entries = new Map<string, Entry>();
    const keysBefore = this.entries.keys();
    const namesStations = spansStations(rows);
    if (rows.length !== this.entries.size) this.orderChangedIn = version;
    for (const row of rows) {
      const before = this.entries.get(row.key);
      const isSame = before?.row === row && namesStations === this.namesStations;
      const entry = isSame ? before : entryOf(row, namesStations, before, version);
      const keyBefore = keysBefore.next().value;
      entries.set(row.key, entry);
      if (entry.changedIn === version) this.rowsChangedIn = version;
      if (keyBefore !== row.key) this.orderChangedIn = version;
      yield;
    }
    this.namesStations = namesStations;
    this.entries = entries;
    this.version = version;
  }

  /** Adds each row's present value to its trend. */
  *sample(rows: readonly LiveRow[]): Work {
    const before = new Map(this.trends);
    const trends: Trend[] = [];
    for (const { key, trend } of rows) {
      if (trend !== undefined) trends.push([key, [...(before.get(key) ?? []), trend].slice(-TREND.samples)]);
      yield;
    }
    this.trends = trends;
    this.samples++;
  }

  /** @returns what a page must be sent, and how far it has then got */
  *since({ version, samples, trends }: Progress): Work<{ changes: Changes; progress: Progress }> {
    const changed = [...this.entries.values()].filter(({ changedIn }) => changedIn > version);
    const moreTrends = this.trends.slice(trends, trends + TRENDS_PER_UPDATE);
    const changes = {
      rows: yield* pack<Row, Entry>(changed, ({ json }) => json),
      order: yield* packItems(this.orderChangedIn > version ? [...this.entries.keys()] : []),
      trends: yield* packItems(moreTrends),
      samples: version === 0 ? 0 : this.samples - samples,
      journalChanged: this.journalChangedIn > version,
    };
    return { changes, progress: { version: this.version, samples: this.samples, trends: trends + moreTrends.length } };
  }
}
