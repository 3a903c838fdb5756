// The charts of one node's page.
import type { Clock } from "../../../lib/base/clock";
import { Fault } from "../../../lib/base/fault";
import { quote } from "../../../lib/base/text";
import { MINUTE_MS } from "../../../lib/base/time-zone";
import { HISTORY_LIMITS, type HistoryAnswer, type HistoryPoint } from "../../../lib/history/query";
import type { PlantClient } from "../../../lib/link/client";
import { isRelay, PERIODS, type Chart, type NamedSeries, type Series } from "../protocol";
import { fromFirstKnown, pointsUntil, unknownShares, withRecent, type Columns } from "./spans";
import { Subject, type Shown } from "./subject";

/** About one span for each pixel of a phone's width. */
const MOST_SPANS = 361;

/** These keep a chart small, so that it holds up no value on a slow link. */
const MOST_BANDS = 24;
const MOST_LIMITS = 12;

/** A band shows even the shortest pulse. */
const LEAST_SHARE = 0.001;

const UNKNOWN_BAND = { en: "Value unknown", zh: "数值未知" };

/** Five digits are more than any input resolves. A large total keeps its last ones. */
const shortened = (value: number | null): number | null =>
  value === null ? null : Number(Math.abs(value) < 1000 ? value.toPrecision(5) : value.toFixed(2));

const seriesOf = (points: readonly HistoryPoint[], part: "min" | "mean" | "max"): Series =>
  points.map((point) => shortened(point[part]));

/** Only a span that was all on is 1, and only one that was never on is 0. Time in which it was unknown is not "on". */
function shareOf({ min, mean, max }: HistoryPoint, unknownShare: number): number | null {
  if (mean === null || max === 0) return mean;
  return min === 1 && unknownShare === 0 ? 1 : partShare(mean * (1 - unknownShare));
}

const partShare = (share: number): number => Math.min(Math.max(Number(share.toFixed(2)), LEAST_SHARE), 1 - LEAST_SHARE);

/** A line has a gap only where a whole span was unknown, so a shorter outage needs a band. */
function outageBands(shares: readonly number[]): NamedSeries[] {
  const values = shares.map((share) => (share > 0 && share < 1 ? partShare(share) : share));
  return shares.some((share) => share > 0) ? [{ title: UNKNOWN_BAND, tone: "unknown", values }] : [];
}

function periodMs(period: unknown): number {
  const [, ms] = Object.entries(PERIODS).find(([name]) => name === period) ?? [];
  if (ms !== undefined) return ms;
  throw new Fault("bad-command", {
    en: `A chart cannot show ${quote(period)}. Choose an hour, a day, a week or a month.`,
    zh: `曲线无法显示 ${quote(period)}。请选择小时、天、周或月。`,
  });
}

/** As many as fit. Relays give way to alarms, but keep half of the room. */
function fitting<Item extends Pick<NamedSeries, "tone">>(bands: readonly Item[], room: number): Item[] {
  const relays = bands.filter(isRelay);
  const alarms = bands.filter((band) => !isRelay(band));
  return [...relays.slice(0, Math.max(room - alarms.length, room / 2)), ...alarms].slice(0, room);
}

export class Charts {
  /** The pages take turns, so that many of them do not keep the history's thread from its writes. */
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly plant: PlantClient,
    private readonly clock: Clock,
    private readonly nodeId: string,
    private readonly rows: { shown(): Shown },
  ) {}

  /** @param query as a browser has sent it. It rejects with a `Fault`. */
  read({ key, period }: Readonly<Record<string, unknown>>): Promise<Chart> {
    const chart = this.queue.then(() => this.make(new Subject(key, this.rows.shown(), this.plant), periodMs(period)));
    this.queue = chart.catch(() => undefined);
    return chart;
  }

  private async make(subject: Subject, ms: number): Promise<Chart> {
    const { plant } = this;
    const { tag, bands: allBands } = subject;
    const limits = subject.linesOf(await plant.query("page.limits", this.nodeId, tag.key)).slice(0, MOST_LIMITS);
    const readBands = fitting(allBands, HISTORY_LIMITS.tags - MOST_LIMITS - 1);
    const keys = [...new Set([tag, ...limits, ...readBands].flatMap(({ key }) => key ?? []))];
    const { fault } = await plant.query("history.state");
    const { columns, end } = await this.spans(keys, ms);
    const columnOf = (key: string): readonly HistoryPoint[] => columns[keys.indexOf(key)] ?? [];
    const points = columnOf(tag.key);
    const sharesOf = (key: string): Series => {
      const unknown = unknownShares(columnOf(key), end);
      return columnOf(key).map((point, place) => shareOf(point, unknown[place] ?? 0));
    };
    // An alarm has a band only if it has been active.
    const bands = readBands
      .map(({ key, title, tone }) => ({ title, tone, values: sharesOf(key) }))
      .filter((band) => isRelay(band) || band.values.some(Boolean));
    return {
      times: points.map(({ time }) => time),
      end,
      unit: tag.unit,
      isSwitch: tag.type === "boolean",
      min: seriesOf(points, "min"),
      mean: seriesOf(points, "mean"),
      max: seriesOf(points, "max"),
      limits: limits.map(({ title, tone, key, value = null }) => ({
        title,
        tone,
        values: key === undefined ? points.map(() => value) : seriesOf(columnOf(key), "mean"),
      })),
      bands: [...fitting(bands, MOST_BANDS), ...outageBands(unknownShares(points, end))],
      bandsLeftOut: allBands.length - readBands.length + Math.max(bands.length - MOST_BANDS, 0),
      fault: fault?.text,
    };
  }

  /** A history that is much shorter than the period is read again from its start, in shorter spans. */
  private async spans(keys: readonly string[], ms: number): Promise<{ columns: Columns; end: number }> {
    // An answer reaches at least this far, however late a busy Node-RED takes it.
    const askedAt = this.clock.wall();
    const columnsOf = (answer: HistoryAnswer): Columns => keys.map((_, index) => pointsUntil(askedAt, answer, index));
    const recent = columnsOf(await this.plant.query("history.recent", keys));
    const end = Math.floor(this.clock.wall());
    let from = end - ms;
    for (;;) {
      // The minute that begins at `to` would be left out.
      const answer = await this.plant.query("history.read", { keys, from, to: end + 1, points: MOST_SPANS });
      const columns = fromFirstKnown(columnsOf(answer));
      if (answer.spanMs === MINUTE_MS) return { columns: fromFirstKnown(withRecent(columns, recent)), end };
      const start = columns[0]?.[0]?.time ?? from;
      if (end - start >= (end - from) / 2) return { columns, end };
      from = start;
    }
  }
}
