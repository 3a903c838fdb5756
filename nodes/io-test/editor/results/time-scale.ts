// Where each time lies in a timing chart. A long stretch in which nothing switches is cut short, so that a few seconds
// of action can be read beside six quiet hours.
import type { Chart, Trace } from "../../../../lib/testing/result";

/** In pixels, as all widths here. A chart is stretched to its place, and scrolls if it is wider. */
const LEAST_WIDTH = 300;
const CUT_WIDTH = 52;
/** Even the shortest pulse shows. */
const LEAST_GAP_WIDTH = 2;
/** That of the shortest of the last gaps, which sets the scale. */
const FINE_GAP_WIDTH = 4;
const LAST_GAPS = 8;
/** A shorter gap is a poll's delay, and sets no scale. */
const FINEST_MS = 250;
/** A stretch that would be wider is cut. */
const WIDEST_GAP = 160;

/** The time between two events. */
export interface Stretch {
  readonly fromMs: number;
  readonly toMs: number;
  readonly left: number;
  readonly right: number;
  /** It is not drawn to the scale of the others. */
  readonly isCut: boolean;
}

/** A number may creep for hours, so its only events are that it is lost or comes back. */
function eventsOf({ type, points }: Trace): number[] {
  const isCurve = type === "number";
  const events = points.filter(([, value], index) => !isCurve || value === null || points[index - 1]?.[1] === null);
  return events.map(([atMs]) => atMs);
}

export class TimeScale {
  readonly stretches: readonly Stretch[];
  readonly width: number;

  constructor({ fromMs, toMs, traces, steps }: Chart) {
    const events = [...traces.flatMap(eventsOf), ...steps.map(({ atMs }) => atMs)];
    const inner = [...new Set(events)].filter((atMs) => atMs > fromMs && atMs < toMs).sort((a, b) => a - b);
    const spans = [...inner, toMs].map((end, index) => ({ fromMs: inner[index - 1] ?? fromMs, toMs: end }));
    const gaps = spans.map((span) => span.toMs - span.fromMs);
    const perMs = FINE_GAP_WIDTH / Math.max(FINEST_MS, Math.min(...gaps.slice(-LAST_GAPS)));
    const fitsWhole = (toMs - fromMs) * perMs <= LEAST_WIDTH;
    const sized = spans.map((span) => {
      const toScale = (span.toMs - span.fromMs) * perMs;
      const isCut = !fitsWhole && toScale > WIDEST_GAP;
      return { ...span, isCut, width: isCut ? CUT_WIDTH : toScale };
    });

    // What the cuts leave of the least width goes to the action.
    const cutWidth = sized.filter(({ isCut }) => isCut).length * CUT_WIDTH;
    const actionWidth = sized.reduce((sum, { width }) => sum + width, 0) - cutWidth;
    const zoom = actionWidth > 0 ? Math.max(1, (LEAST_WIDTH - cutWidth) / actionWidth) : 1;
    let right = 0;
    this.stretches = sized.map(({ width, ...span }) => {
      const left = right;
      right += span.isCut ? width : Math.max(LEAST_GAP_WIDTH, width * zoom);
      return { ...span, left, right };
    });
    // A test may fail at its very start, and its values then need room all the same.
    if (toMs <= fromMs) this.stretches = [{ fromMs, toMs, left: 0, right: LEAST_WIDTH, isCut: false }];
    this.width = this.stretches.at(-1)?.right ?? LEAST_WIDTH;
  }

  /** From 0 to `width`. */
  at(ms: number): number {
    const stretch = this.stretches.find(({ toMs }) => ms <= toMs);
    if (!stretch) return this.width;
    const { fromMs, toMs, left, right } = stretch;
    return ms <= fromMs ? left : left + ((right - left) * (ms - fromMs)) / (toMs - fromMs);
  }
}
