import type { Update } from "../../lib/io/inputs/channel-values";
import type { LiveModule } from "../../lib/io/device/live-module";
import type { SimModule } from "../../lib/simulator";

const NOTHING_YET = {
  updates: 0,
  wrongValues: 0,
  confirmations: 0,
  falseConfirmations: 0,
  ons: 0,
  strayOns: 0,
  messages: 0,
  answers: 0,
  errors: 0,
  slowestMs: 0,
};

export type Tally = typeof NOTHING_YET;

export const newTally = (): Tally => ({ ...NOTHING_YET });

/** Nothing was wrong, and enough was done for that to count. About one message in eight switches a relay on. */
export function isSound(tally: Tally): boolean {
  const { messages, answers, wrongValues, falseConfirmations, strayOns, updates, confirmations, ons } = tally;
  const nothingWrong = wrongValues + falseConfirmations + strayOns === 0 && answers === messages;
  return nothingWrong && updates > messages && confirmations > messages / 3 && ons > messages / 16;
}

/**
 * Sends messages to one live module, and compares all that it says with the simulated module behind it. The inputs count
 * the polls, so a reply to any but the latest shows as a wrong value, and so does nearly every reply of another module.
 */
export class Witness {
  private readonly inputs: readonly string[];
  readonly relays: readonly string[];
  /** Inputs that have closed since the last complete read. */
  private readonly closed = new Set<string>();
  /** Commands for "on" that are not yet answered, by relay. */
  private readonly openOns = new Map<string, number>();
  private polls: number;

  constructor(
    private readonly live: LiveModule,
    private readonly real: SimModule,
    private readonly tally: Tally,
  ) {
    ({ inputs: this.inputs, relays: this.relays } = real.terminals);
    this.polls = real.address;
    live.updated.on((update) => this.check(update));
    real.relayMoved.on(({ id, on }) => {
      tally.ons += Number(on);
      tally.strayOns += Number(on && !this.openOns.get(id));
    });
  }

  /** Call it just before the module answers a poll. */
  polled(): void {
    this.polls++;
    this.inputs.forEach((id, bit) => {
      const level = ((this.polls >> bit) & 1) === 1;
      if (level && !this.real.input(id)) this.closed.add(id);
      this.real.setInput(id, level);
    });
  }

  read(): Promise<void> {
    const pollsBefore = this.polls;
    return this.message(
      this.live.read().then((update) => {
        if (this.polls === pollsBefore || !this.isTrue(update)) this.tally.wrongValues++;
      }),
    );
  }

  write(relay: string, on: boolean): Promise<void> {
    const open = (change: number): void =>
      void this.openOns.set(relay, (this.openOns.get(relay) ?? 0) + (on ? change : 0));
    open(1);
    return this.message(
      this.live.relays
        .command(new Map([[relay, on]]))
        .then(() => {
          this.tally.confirmations++;
          if (this.real.relay(relay) !== on) this.tally.falseConfirmations++;
        })
        .finally(() => open(-1)),
    );
  }

  private async message(outcome: Promise<void>): Promise<void> {
    const {
      tally,
      live: { clock },
    } = this;
    const sentAt = clock.now();
    tally.messages++;
    await outcome.catch(() => tally.errors++);
    tally.answers++;
    tally.slowestMs = Math.max(tally.slowestMs, clock.now() - sentAt);
  }

  private check(update: Update): void {
    this.tally.updates++;
    if (!this.isTrue(update)) this.tally.wrongValues++;
    if (!update.interim) this.closed.clear();
  }

  private isTrue({ values, pulsed }: Update): boolean {
    const held = (id: string): boolean =>
      pulsed.includes(id) ? values[id] === true && this.closed.has(id) : values[id] === this.real.input(id);
    return this.inputs.every(held) && this.relays.every((id) => values[id] === this.real.relay(id));
  }
}
