import type { Clock } from "../base/clock";
import { characterMs, silenceMs, type Line } from "../base/line";
import { Meter } from "./meter";
import type { BusSettings } from "./settings";
import type { BusDevice } from "./bus-device";

/** Incoming noise delays a frame this long at most, so that endless noise ends in an error and not in a stuck queue. */
const LONGEST_HOLD = { ms: 50, characters: 80 };

/** A pause that outlasts the gap by less than this is of no use to anybody, so it counts as load. */
const USELESS_PAUSE_MS = 3;

/** The silence between frames, and how much of the time the wire is taken. */
export class Pacing {
  /** The line and the least gap for the frame that is next, or is on the wire. */
  private line: Line | undefined;
  private leastGapMs = 0;
  /** Since when a frame has been held back by bytes that keep coming. */
  private heldSince: number | undefined;
  private endedAt = -Infinity;
  private takenUntil = -Infinity;
  private readonly busyMs: Meter;

  constructor(
    private readonly settings: () => BusSettings,
    private readonly clock: Pick<Clock, "now" | "leadMs">,
  ) {
    this.busyMs = new Meter(clock.now());
  }

  /** From 0 to 1. */
  load(now: number): number {
    return Math.min(this.busyMs.perSecond(now) / 1000, 1);
  }

  /** When the silence after a byte that came at `heardAt` ends. */
  quietAt(heardAt: number): number {
    const holdMs = Math.max(LONGEST_HOLD.ms, this.line ? LONGEST_HOLD.characters * characterMs(this.line) : 0);
    const lastByteAt = Math.min(heardAt, (this.heldSince ?? Infinity) + holdMs);
    return Math.max(lastByteAt, this.takenUntil) + Math.max(this.gapMs, this.leastGapMs);
  }

  /** A frame is chosen and made during the end of the silence, so that the wire does not wait for that work. */
  turnAt(heardAt: number): number {
    return this.quietAt(heardAt) - this.clock.leadMs;
  }

  /** Whether a frame to `device` may be made now, to go out at `quietAt`. If not, `turnAt` says when to ask again. */
  allows(device: BusDevice, heardAt: number, now: number): boolean {
    this.line = device.line;
    this.leastGapMs = device.leastGapMs;
    if (now >= this.turnAt(heardAt)) return true;
    this.heldSince ??= now;
    return false;
  }

  /** No frame is held back any more: it has gone out, or is not wanted. */
  release(): void {
    this.heldSince = undefined;
    this.leastGapMs = 0;
  }

  /** @param takenUntil for an exchange that was cut off: when it is sure to have left the wire */
  exchanged(sentAt: number, now: number, takenUntil = -Infinity): void {
    this.takenUntil = takenUntil;
    const pauseMs = sentAt - this.endedAt;
    this.busyMs.add(now - sentAt + (pauseMs < this.gapMs + USELESS_PAUSE_MS ? pauseMs : this.gapMs), now);
    this.endedAt = now;
  }

  /** A Modbus TCP gateway keeps Modbus's own silence itself. */
  private get gapMs(): number {
    const { gapMs, transport } = this.settings();
    return Math.max(gapMs, transport === "modbus-tcp" || !this.line ? 0 : silenceMs(this.line));
  }
}
