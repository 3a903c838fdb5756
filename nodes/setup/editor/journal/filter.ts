// The controls that say which rows of the journal are wanted.
import { Fault } from "../../../../lib/base/fault";
import { DAY_MS } from "../../../../lib/base/fields";
import { EVENT_KINDS } from "../../../../lib/events/event";
import type { JournalQuery, JournalRow } from "../../../../lib/events/query";
import { el, say, tagIndex, type Words } from "../../../editor";
import { LONGEST_SEARCH } from "../../journal-replies";
import { input, redraw } from "../parts";
import { KINDS } from "./words";

const TYPING_MS = 300;
const CHOSEN = "chosen";

/** Each reaches back so many ms. */
const PERIODS: readonly (readonly [number | string, Words])[] = [
  ["", { en: "Any time", zh: "全部时间" }],
  [DAY_MS / 24, { en: "Last hour", zh: "最近 1 小时" }],
  [DAY_MS, { en: "Last 24 hours", zh: "最近 24 小时" }],
  [7 * DAY_MS, { en: "Last 7 days", zh: "最近 7 天" }],
  [CHOSEN, { en: "From … to …", zh: "指定时间段" }],
];

const FROM = { en: "From", zh: "从" };
const TO = { en: "To", zh: "到" };
const SEARCH = { en: "Search names, texts and users", zh: "搜索名称、内容或操作者" };
const BAD_PERIOD = {
  en: "Give each end a date and a time, or leave it empty. The start must not be after the end.",
  zh: "请为起止时间填写完整的日期和时间，或留空。开始时间不能晚于结束时间。",
};

function list(name: string, label: Words): HTMLSelectElement {
  return Object.assign(el("select"), { name, ariaLabel: say(label) });
}

export class JournalFilter {
  private readonly search = input("search", "search", SEARCH);
  private readonly period = list("period", { en: "Time", zh: "时间" });
  private readonly station = list("station", { en: "Station", zh: "站点" });
  private readonly from = input("datetime-local", "from", FROM);
  private readonly to = input("datetime-local", "to", TO);
  private readonly kinds = EVENT_KINDS.map((kind) => ({ kind, box: input("checkbox", kind, KINDS[kind]) }));
  private readonly ends = el("div", "rs485-bar", el("label", "", FROM, this.from), el("label", "", TO, this.to));
  readonly element = el(
    "div",
    "rs485-journal-filter",
    el("div", "rs485-bar", this.search),
    el("div", "rs485-bar", this.period, this.station),
    this.ends,
    el("div", "rs485-bar", ...this.kinds.map(({ kind, box }) => el("label", "", box, KINDS[kind]))),
  );

  /** By id. Rows add the stations that have been deleted since. */
  private readonly stations = new Map<string, string>();

  constructor(changed: () => void) {
    Object.assign(this.search, { placeholder: say(SEARCH), maxLength: LONGEST_SEARCH });
    this.period.append(...PERIODS.map(([value, words]) => new Option(say(words), String(value))));
    this.ends.hidden = true;
    this.station.hidden = true;
    let typing: number | undefined;
    this.element.addEventListener("input", ({ target }) => {
      this.ends.hidden = this.period.value !== CHOSEN;
      clearTimeout(typing);
      typing = window.setTimeout(changed, target === this.search ? TYPING_MS : 0);
    });
  }

  get hasStations(): boolean {
    return this.stations.size > 1;
  }

  offerStations(rows: readonly JournalRow[]): void {
    for (const { stationIds, station } of rows) {
      const [id] = stationIds;
      if (id !== undefined && !this.stations.has(id)) this.stations.set(id, station);
    }
    for (const { station } of tagIndex().given) if (station.runs) this.stations.set(station.id, station.name);
    const stations = [...this.stations].sort(([, a], [, b]) => a.localeCompare(b));
    const chosen = this.station.value;
    redraw(this.station, stations, () => [
      new Option(say({ en: "All stations", zh: "全部站点" }), ""),
      ...stations.map(([id, name]) => new Option(name || id, id, false, id === chosen)),
    ]);
    this.station.hidden = !this.hasStations;
  }

  /** @param now by the server's clock, which may differ from the browser's */
  query(now: number): JournalQuery {
    const kinds = this.kinds.filter(({ box }) => box.checked).map(({ kind }) => kind);
    return {
      ...this.times(now),
      kinds: kinds.length > 0 ? kinds : undefined,
      stationId: this.station.value || undefined,
      search: this.search.value.trim() || undefined,
    };
  }

  private times(now: number): JournalQuery {
    const { value: period } = this.period;
    if (period !== CHOSEN) return period ? { from: now - Number(period) } : {};
    const ends = [this.from, this.to];
    const [from, to] = ends.map(({ value }) => (value ? new Date(value).getTime() : undefined));
    if (ends.some(({ validity }) => validity.badInput) || (from ?? -Infinity) > (to ?? Infinity))
      throw new Fault("bad-request", BAD_PERIOD);
    // The last minute counts whole.
    return { from, to: to === undefined ? undefined : to + 59_999 };
  }
}
