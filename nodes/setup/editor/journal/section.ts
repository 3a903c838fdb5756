// The journal in the sidebar. While it is folded it asks only for its state, so that a fault shows in the heading.
import type { FrequentAlarm } from "../../../../lib/events/query";
import { el, fold } from "../../../editor";
import type { JournalStatus } from "../../journal-replies";
import { call } from "../api";
import { action, bar, grid, gridLine, lamp, Note, redraw } from "../parts";
import { Repeater } from "../repeater";
import { exportCsv } from "./export";
import { JournalFilter } from "./filter";
import { fetchFrequent, fetchPage } from "./requests";
import { RetentionView } from "./retention";
import { JournalRows } from "./rows";

const LOOK_MS = 1000;
const PAGE_ROWS = 50;

/** A search may read the whole journal. Following it rests so many times as long as it took. */
const REST_FACTOR = 20;

const TITLE = { en: "Journal", zh: "事件日志" };
const EXPORT = { name: "export", icon: "download", label: { en: "Export CSV", zh: "导出 CSV" }, harmless: true };

function frequentTable(alarms: readonly FrequentAlarm[], withStation: boolean): HTMLElement {
  if (alarms.length === 0) return el("p", "rs485-hint", { en: "No alarm was raised.", zh: "没有发生过报警。" });
  const lines = alarms.map(({ name, station, text, count }) => {
    const title = el("b", "", withStation && station ? `${station}/${name}` : name);
    return gridLine(el("div", "", title, el("div", "rs485-hint", text)), String(count));
  });
  return grid(
    [
      { en: "Alarm", zh: "报警" },
      { en: "Raised", zh: "次数" },
    ],
    lines,
  );
}

export class JournalSection {
  private readonly title = el("span", "rs485-named", el("b", "", TITLE));
  private readonly fault = new Note();
  private readonly failure = new Note();
  private readonly note = new Note();
  private readonly filter = new JournalFilter(() => {
    this.note.show();
    this.rows.turnTo([]);
  });
  private readonly rows: JournalRows = new JournalRows(this.failure, () => this.fetchAnew());
  private readonly ranking = el("div", "rs485-frequent");
  private readonly frequent = fold([{ en: "Most frequent alarms", zh: "最频繁的报警" }], this.ranking);
  private readonly retention = new RetentionView(() => this.fetchAnew());
  private readonly folded = fold(
    [this.title],
    this.fault.element,
    this.filter.element,
    this.failure.element,
    this.rows.element,
    bar(action(EXPORT, this.note, () => exportCsv(this.filter.query(this.now), this.note))),
    this.note.element,
    this.frequent,
    this.retention.element,
  );
  readonly element = el("section", "rs485-journal", this.folded);

  private readonly repeater = new Repeater(LOOK_MS, (isCurrent) => this.step(isCurrent));
  private now = Date.now();
  /** What the rows on the screen were fetched for, and when they may be fetched again. */
  private shown: { readonly version: string; readonly restsUntil: number } | undefined;

  constructor() {
    for (const part of [this.folded, this.frequent]) part.addEventListener("toggle", () => this.fetchAnew());
  }

  setInView(inView: boolean): void {
    this.repeater.set(inView);
  }

  private fetchAnew(): void {
    this.shown = undefined;
    this.element.ariaBusy = "true";
    this.repeater.set(true);
  }

  private async step(isCurrent: () => boolean): Promise<void> {
    if (document.hidden) return;
    const failure = await this.look(isCurrent).catch((error: unknown) => ({ error }));
    if (!isCurrent()) return;
    this.element.ariaBusy = "false";
    // Rows that answer another question must not pass for the answer to this one.
    const outdated = failure !== undefined && this.shown === undefined;
    this.rows.element.hidden = outdated;
    this.ranking.hidden = outdated;
    if (failure) this.failure.fail(failure.error);
    else this.failure.show();
  }

  private async look(isCurrent: () => boolean): Promise<void> {
    const status = await call<JournalStatus>("GET", "journal/state");
    if (!isCurrent()) return;
    const { fault, revision, now } = status;
    this.now = now;
    redraw(this.title, fault?.code, () => [el("b", "", TITLE), fault && lamp("error")]);
    this.fault.show(fault?.text, "error");
    this.retention.show(status);
    if (!this.folded.open) return;

    const query = this.filter.query(now);
    // Rows also leave "the last hour" when nothing happens.
    const version = `${revision} ${Math.floor((query.from ?? 0) / 60_000)}`;
    const start = performance.now();
    if (this.shown && (this.shown.version === version || start < this.shown.restsUntil)) return;
    const [page, ranked] = await Promise.all([
      fetchPage({ ...query, before: this.rows.before, limit: PAGE_ROWS }),
      this.frequent.open ? fetchFrequent({ ...query, kinds: undefined }) : undefined,
    ]);
    if (!isCurrent()) return;
    const end = performance.now();
    this.shown = { version, restsUntil: end + REST_FACTOR * (end - start) };
    this.filter.offerStations(page.rows);
    const { hasStations } = this.filter;
    this.rows.show(page, hasStations);
    if (ranked) redraw(this.ranking, [ranked, hasStations], () => [frequentTable(ranked.alarms, hasStations)]);
  }
}
