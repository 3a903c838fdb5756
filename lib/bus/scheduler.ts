import { expired } from "./faults";
import { Probes } from "./probes";
import { Queue } from "./queue";
import { MOST_MS } from "./reply-time";
import type { BusDevice } from "./bus-device";
import type { Transaction } from "./transaction";

/** A job that needs another parity lets later ones go first for this long, so that the line is switched seldom. */
const SWITCH_PATIENCE_MS = 100;

/**
 * After a timeout, first tries go before retries for this long. So the timeouts of two dying modules do not add up to
 * one long stall.
 */
const YIELD_MS = 150;

/** Holds the waiting transactions, and says which may go, and when. */
export class Scheduler {
  readonly probes = new Probes();
  readonly queue = new Queue<Transaction>();
  /** When a frame last went unanswered. */
  missedAt = -Infinity;

  /** @param allSilent whether no device is left that a probe could keep waiting */
  constructor(private readonly allSilent: () => boolean) {}

  /** The next moment at which something expires or, if `sending`, may go. */
  nextEventAt(sending: boolean): number {
    let time = Infinity;
    for (const transaction of this.queue.items)
      time = Math.min(time, transaction.job.expiresAt ?? Infinity, sending ? this.readyAt(transaction) : Infinity);
    return time;
  }

  expire(now: number): void {
    for (const transaction of this.queue.items) {
      if (now >= (transaction.job.expiresAt ?? Infinity))
        transaction.withdraw(transaction.device.silence ?? transaction.busyFault ?? expired());
    }
  }

  next(now: number, needsSwitch: (device: BusDevice) => boolean): Transaction | undefined {
    const probed = this.nextToProbe(now);
    const deadlineOf = (transaction: Transaction): number | undefined => {
      const { device, dueAt } = transaction;
      if (this.readyAt(transaction) > now || (device.silence && device !== probed)) return undefined;
      if (transaction.yields && now < this.missedAt + YIELD_MS) return now + SWITCH_PATIENCE_MS;
      return needsSwitch(device) ? dueAt + SWITCH_PATIENCE_MS : dueAt;
    };
    const first = this.queue.next((item) => (now < item.device.givesWayUntil ? undefined : deadlineOf(item)));
    return first ?? this.queue.next(deadlineOf);
  }

  /** Silent devices take turns, so those that were asked longer ago come first. */
  nextProbeAt(device: BusDevice, all: readonly BusDevice[]): number {
    const waiting = new Set([...this.queue.items].map((transaction) => transaction.device));
    const before = all.filter((other) => other.silence && waiting.has(other) && other.askedAt < device.askedAt);
    return this.probeAt(device) + before.length * this.probes.periodMs;
  }

  /** How many are due and not yet answered. */
  depth(now: number): number {
    return [...this.queue.items].filter(({ dueAt }) => dueAt <= now).length;
  }

  private readyAt({ device, job, dueAt, pausedUntil }: Transaction): number {
    return Math.max(
      dueAt,
      pausedUntil,
      job.harmless ? -Infinity : device.restsUntil,
      device.silence ? this.probeAt(device) : -Infinity,
    );
  }

  /** Probes with a long timeout would be up to minutes apart. That is of no use on a bus with nothing else to do. */
  private probeAt(device: BusDevice): number {
    return device.waitMs() > MOST_MS / 2 && this.allSilent() ? -Infinity : this.probes.nextAt;
  }

  /** The silent module that has gone longest without a probe. The priority of its waiting jobs does not count. */
  private nextToProbe(now: number): BusDevice | undefined {
    let next: BusDevice | undefined;
    for (const transaction of this.queue.items) {
      const { device } = transaction;
      if (device.silence && this.readyAt(transaction) <= now && (!next || device.askedAt < next.askedAt)) next = device;
    }
    return next;
  }
}
