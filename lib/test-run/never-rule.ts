// One `never` rule, through a run.
import type { Clock } from "../base/clock";
import { tagsOf } from "../control/engine/inputs";
import { Watch } from "../simulation/watch";
import type { Rule } from "../testing/settings";
import type { StationTags } from "./station-tags";

export class NeverRule {
  readonly watch: Watch;
  /** It would have been broken, had it not been excused. */
  wasExcused = false;
  /** The indexes of the conditions that have held at some time. */
  readonly met = new Set<number>();
  /** Since when all its conditions have held, and since when they have without an excuse. */
  private since: number | undefined;
  private countsSince: number | undefined;
  private isExcused = (): boolean => false;

  /** @param excuses it does not count while none of its relays can be switched, since no logic could then keep it */
  constructor(
    readonly settings: Rule,
    private readonly clock: Clock,
    private readonly excuses: boolean,
  ) {
    this.watch = new Watch(settings.conditions, clock);
  }

  /** When it will be broken if nothing changes. */
  get brokenAt(): number {
    return this.tooLongAt(this.countsSince);
  }

  /** At each start of the plant. */
  bind(station: StationTags): void {
    this.watch.bind(station.forRules);
    const relays = station.relaysOf(tagsOf(this.watch.inputs));
    if (this.excuses && relays.length > 0) this.isExcused = () => !relays.some((relay) => station.reaches(relay));
  }

  look(): void {
    const now = this.clock.now();
    const holds = this.watch.rows.length > 0 && this.watch.look() === true;
    for (const [index, verdict] of this.watch.verdicts.entries()) if (verdict) this.met.add(index);
    const counts = holds && !this.isExcused();
    this.wasExcused ||= now >= this.tooLongAt(this.since) && now < this.brokenAt;
    this.since = holds ? (this.since ?? now) : undefined;
    this.countsSince = counts ? (this.countsSince ?? now) : undefined;
  }

  /** "Longer than" is at least a millisecond longer. */
  private tooLongAt(since = Infinity): number {
    return since + this.settings.forMs + 1;
  }
}
