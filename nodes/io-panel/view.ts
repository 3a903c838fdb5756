import { TREND, type Row, type Update } from "./protocol";
import { spansStations, type LiveRow } from "./rows/row";

type Changes = Pick<Update, "rows" | "order" | "trends">;

/** The rows as the pages have them, and their trends. It gives what a page must be sent to be up to date. */
export class View {
  /** Whether the rows name their stations, as they do where there are several. */
  namesStations = false;
  /** As JSON, by key and in order. */
  private sent = new Map<string, string>();
  private readonly trends = new Map<string, (number | null)[]>();

  /** For a page that has nothing yet. */
  get whole(): Changes {
    const rows = [...this.sent.values()].map((json) => JSON.parse(json) as Row);
    return { rows, order: [...this.sent.keys()], trends: structuredClone(Object.fromEntries(this.trends)) };
  }

  /** Takes the present rows. */
  changesTo(rows: readonly LiveRow[]): Changes {
    const before = this.sent;
    this.namesStations = spansStations(rows);
    // JSON leaves out each offer's function.
    const jsonOf = (row: LiveRow): string =>
      JSON.stringify({ ...row, concern: undefined, station: this.namesStations ? row.station?.name : undefined });
    this.sent = new Map(rows.map((row) => [row.key, jsonOf(row)]));
    const changed = [...this.sent].filter(([key, json]) => before.get(key) !== json);
    const [order, was] = [[...this.sent.keys()], [...before.keys()]];
    return {
      ...(changed.length > 0 && { rows: changed.map(([, json]) => JSON.parse(json) as Row) }),
      ...((order.length !== was.length || order.some((key, index) => key !== was[index])) && { order }),
    };
  }

  sample(rows: readonly LiveRow[]): void {
    const before = new Map(this.trends);
    this.trends.clear();
    for (const { key, trend } of rows)
      if (trend !== undefined) this.trends.set(key, [...(before.get(key) ?? []), trend].slice(-TREND.samples));
  }
}
