import type { Clock } from "../base/clock";
import { Wakeup } from "../base/wakeup";
import { shownOf, type Tag } from "../tags/tag";
import { between, blend, STATS, type Summary } from "./summary";

/** By the wall clock a timer can ring a little early, and the step that it ends must not begin again. */
const EARLY_MS = 1000;

/** One tag in the running step. Its mean is weighted by time, over the time in which it was known. */
class Track {
  /** NaN while it is unknown. */
  private value = NaN;
  private since = 0;
  private knownMs = 0;
  private min = Infinity;
  private mean = 0;
  private max = -Infinity;

  constructor(public tag: Tag) {}

  read(now: number): void {
    const value = Number(shownOf(this.tag).value);
    this.countUntil(now);
    this.value = Number.isFinite(value) ? value : NaN;
    this.countEnds();
  }

  writeTo(values: Float64Array, place: number, now: number, stepMs: number): void {
    this.countUntil(now);
    const { min, max } = this;
    if (min > max) return;
    values[place] = min;
    values[place + 1] = between(min, this.knownMs > 0 ? this.mean : max, max);
    values[place + 2] = max;
    values[place + 3] = Math.min(this.knownMs / stepMs, 1);
  }

  /** The next step begins with the value that this one ended with. */
  beginStep(): void {
    this.knownMs = 0;
    this.min = Infinity;
    this.max = -Infinity;
    this.countEnds();
  }

  private countEnds(): void {
    if (this.value < this.min) this.min = this.value;
    if (this.value > this.max) this.max = this.value;
  }

  private countUntil(now: number): void {
    const ms = now - this.since;
    this.since = now;
    if (ms <= 0 || Number.isNaN(this.value)) return;
    this.knownMs += ms;
    this.mean = blend(this.mean, this.value, ms / this.knownMs);
  }
}

/** Sums tags up in steps of the wall clock, such as minutes. It sees every value that they take, however briefly. */
export class Recorder {
  private tracks = new Map<string, Track>();
  private keys: readonly string[] = [];
  private time = 0;
  private readonly stepEnds: Wakeup;

  constructor(
    private readonly clock: Clock,
    private readonly stepMs: number,
    private readonly finished: (summary: Summary) => void,
  ) {
    this.stepEnds = new Wakeup(clock, () => {
      const ended = this.endStep();
      this.beginStep(clock.wall() + EARLY_MS);
      finished(ended);
    });
  }

  /** The running step so far, unless nothing is recorded. */
  get running(): Summary | undefined {
    return this.tracks.size > 0 ? this.soFar() : undefined;
  }

  has(key: string): boolean {
    return this.tracks.has(key);
  }

  /** From now on these are recorded, and no others. With none, the running step ends at once. */
  record(tags: readonly Tag[]): void {
    const before = this.tracks;
    if (tags.length === 0 && before.size > 0) {
      this.stepEnds.cancel();
      this.finished(this.endStep());
    }
    this.tracks = new Map();
    for (const tag of tags) {
      const track = before.get(tag.key) ?? new Track(tag);
      track.tag = tag;
      this.tracks.set(tag.key, track);
    }
    const isSame = this.keys.length === this.tracks.size && this.keys.every((key) => this.tracks.has(key));
    if (!isSame) this.keys = [...this.tracks.keys()];
    if (tags.length > 0 && before.size === 0) this.beginStep(this.clock.wall());
    this.read(tags);
  }

  /** These may have a new value. Those that are not recorded are passed over. */
  read(tags: readonly Tag[]): void {
    if (this.tracks.size === 0) return;
    const now = this.clock.now();
    for (const { key } of tags) this.tracks.get(key)?.read(now);
  }

  private beginStep(time: number): void {
    this.time = Math.floor(time / this.stepMs) * this.stepMs;
    this.stepEnds.set(this.clock.now() + this.time + this.stepMs - this.clock.wall());
  }

  private endStep(): Summary {
    const ended = this.soFar();
    for (const track of this.tracks.values()) track.beginStep();
    return ended;
  }

  private soFar(): Summary {
    const { time, keys } = this;
    const now = this.clock.now();
    const values = new Float64Array(keys.length * STATS).fill(NaN);
    keys.forEach((key, index) => this.tracks.get(key)?.writeTo(values, index * STATS, now, this.stepMs));
    return { time, keys, values };
  }
}
