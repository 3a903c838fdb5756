// The timing chart of a failure. A failed test is played a second time for it, now that its tags are known.
import { simTargetOf } from "../plant/sim-targets";
import { trueValueOf } from "../simulation/true-value";
import type { TagValue } from "../tags/reading";
import type { Chart, Trace } from "../testing/result";
import type { StationTags } from "./station-tags";

export const MOST_TRACES = 12;
const MOST_POINTS = 2000;
/** A number gets about so many points over the whole test, and as many again in its last seconds. */
const NUMBER_POINTS = 250;
const LAST_MS = 20_000;

interface Recording extends Trace {
  readonly points: [atMs: number, value: TagValue | null][];
  read: () => TagValue | null;
}

export class Recorder {
  private readonly recordings = new Map<string, Recording>();
  private readonly steps: { step: number; atMs: number }[] = [];
  private fromMs = 0;
  private hasRead = false;

  /** @param toMs when the test will fail */
  constructor(
    private readonly names: readonly string[],
    private readonly toMs: number,
  ) {}

  get chart(): Chart {
    const { fromMs, toMs } = this;
    const traces = [...this.recordings.values()].map(({ name, type, unit, points }) => {
      const first = points.findLastIndex(([atMs]) => atMs <= fromMs);
      const shown = points.slice(Math.max(first, 0)).map(([atMs, value]) => [Math.max(atMs, fromMs), value] as const);
      return { name, type, ...(unit && { unit }), points: shown };
    });
    return { fromMs, toMs, traces, steps: this.steps.filter(({ atMs }) => atMs >= fromMs) };
  }

  /** At each start of the plant. */
  bind(station: StationTags): void {
    for (const name of this.names) {
      const tag = station.find(name);
      const reader = station.readerOf(tag);
      const analog = tag.kind === "analog" ? simTargetOf(station.plant, tag) : undefined;
      // The reads of a ramp are mostly skipped, so they would show it as a few steps.
      const read = (): TagValue | null => {
        const { value = null } = reader();
        return analog && value !== null ? Number(Number(trueValueOf(analog)).toPrecision(5)) : value;
      };
      const points = this.recordings.get(name)?.points ?? [];
      this.recordings.set(name, { name, type: tag.type, unit: tag.traits.unit, points, read });
    }
  }

  /** Before its first read every tag is unknown, which tells nobody anything. */
  plantHasRead(atMs: number): void {
    if (!this.hasRead && atMs < this.toMs) this.fromMs = atMs;
    this.hasRead = true;
  }

  stepBegan(step: number, atMs: number): void {
    this.steps.push({ step, atMs });
  }

  sample(atMs: number): void {
    if (atMs > this.toMs) return;
    const spanMs = atMs > this.toMs - LAST_MS ? Math.min(LAST_MS, this.toMs) : this.toMs;
    for (const { points, read } of this.recordings.values()) {
      const value = read();
      const last = points.at(-1);
      if (last?.[1] === value) continue;
      const before = points.at(-2);
      const areNumbers = [before?.[1], last?.[1], value].every((one) => typeof one === "number");
      if (areNumbers && before && atMs - before[0] < spanMs / NUMBER_POINTS) points.pop();
      points.push([atMs, value]);
      if (points.length <= MOST_POINTS) continue;
      points.splice(0, MOST_POINTS / 2);
      this.fromMs = Math.max(this.fromMs, points[0]?.[0] ?? 0);
    }
  }
}
