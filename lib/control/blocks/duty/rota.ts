// Which members of a duty run. It knows no tag, no relay and no clock.
import type { Availability } from "../../engine/lead-lag";
import type { BlockTimer } from "../../engine/timer";
import type { DutySettings } from "./settings";

export interface RotaMember {
  readonly id: string;
  readonly availability: Availability;
  readonly runMs: number;
}

export class Rota {
  /** The members that have a demand, in the order in which they got it. */
  chosen: readonly string[] = [];
  /** When the next start may come, if one waits for that. */
  nextStartAt = Infinity;

  /**
   * @param lead the member that was last the first to start
   * @param gap counts from the last start
   */
  constructor(
    public lead: string | undefined,
    readonly gap: BlockTimer,
  ) {}

  /** @param members in the order of their names */
  step(
    wanted: number,
    members: readonly RotaMember[],
    { rotate, startGapMs }: Pick<DutySettings, "rotate" | "startGapMs">,
    now: number,
  ): void {
    const idsIn = (...availabilities: Availability[]): string[] =>
      members.filter(({ availability }) => availabilities.includes(availability)).map(({ id }) => id);
    const places = Math.max(wanted - idsIn("hand").length, 0);
    // One that is chosen and still `ready` has yet to be stepped. One that runs without a demand was found on, or
    // finishes its shortest time on, and goes before any that would have to start.
    const kept = this.chosen.filter((id) => idsIn("running", "ready", "waiting").includes(id));
    const chosen = [...new Set([...kept, ...idsIn("running")])].slice(0, places);
    this.nextStartAt = Infinity;
    for (const { id } of this.inTurn(members, rotate)) {
      if (chosen.length >= places || chosen.includes(id) || !idsIn("ready").includes(id)) continue;
      if (now < this.gap.endsAt(startGapMs)) {
        this.nextStartAt = this.gap.endsAt(startGapMs);
        break;
      }
      if (chosen.length === 0) this.lead = id;
      chosen.push(id);
      this.gap.start(now);
    }
    this.chosen = chosen;
  }

  private inTurn(members: readonly RotaMember[], rotate: DutySettings["rotate"]): readonly RotaMember[] {
    if (rotate === "hours") return members.toSorted((a, b) => a.runMs - b.runMs);
    const next = rotate === "start" ? members.findIndex(({ id }) => id === this.lead) + 1 : 0;
    return [...members.slice(next), ...members.slice(0, next)];
  }
}
