// The last minutes of every tag, in finer steps than the history's. They make a chart of a station that has just started.
import type { TagState } from "../../../lib/plant/protocol";
import { TREND } from "../protocol";

/** The values of all tags at one moment. */
export interface Sample {
  /** In ms since 1970. */
  readonly time: number;
  /** True is 1, and unknown is `null`. Undefined for a tag that was not sampled. */
  valueOf(key: string): number | null | undefined;
}

export class Recent {
  private samples: Sample[] = [];
  private tags: readonly TagState[] = [];
  private places = new Map<string, number>();

  /** @param tags the same array from one deploy to the next, whose items are replaced as their values change */
  add(time: number, tags: readonly TagState[]): void {
    this.samples = this.upTo(time, tags).slice(-TREND.samples);
  }

  /** Oldest first, and ending with these values. What a clock that was set back has left in the future is dropped. */
  upTo(time: number, tags: readonly TagState[]): Sample[] {
    if (tags !== this.tags) this.places = new Map(tags.map(({ key }, place) => [key, place]));
    this.tags = tags;
    const { places } = this;
    const values = new Float64Array(tags.map(({ value }) => Number(value ?? NaN)));
    const valueOf = (key: string): number | null | undefined => {
      const value = values[places.get(key) ?? -1];
      return Number.isNaN(value) ? null : value;
    };
    return [...this.samples.filter((sample) => sample.time < time), { time, valueOf }];
  }
}
