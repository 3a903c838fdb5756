// Stands between the nodes and the plant, as a process's border does: it lets only copies through, and may delay them.
import { isDeepStrictEqual } from "node:util";
import { clockThat, type Clock } from "../../lib/base/clock";
import type { Link, LinkListener } from "../../lib/link/link";
import type { Plant } from "../../lib/plant/plant";
import { PlantServer } from "../../lib/plant/server";

export interface BorderOptions {
  /** For each thing that crosses. The order is kept. Left out, it is RS485_TEST_BORDER_MS or 0. */
  delayMs?: () => number;
  /** The plant watches Node-RED, and Node-RED the plant. */
  separate?: boolean;
  /** Compares each copy with its original, since `structuredClone` silently makes a plain object of an instance. */
  compares?: boolean;
  /** The host starts no process. */
  refuses?: boolean;
}

export const BORDER_MS = Number(process.env.RS485_TEST_BORDER_MS ?? 0);

/** One direction. */
class Lane {
  private readonly waiting: { at: number; deliver: () => void }[] = [];
  private isBlocked = false;

  constructor(private readonly clock: Clock) {}

  add(ms: number, deliver: () => void) {
    const at = this.clock.now() + ms;
    this.waiting.push({ at, deliver });
    if (ms > 0) this.clock.at(at, () => this.flush());
    else this.flush();
  }

  block(isBlocked: boolean) {
    this.isBlocked = isBlocked;
    this.flush();
  }

  private flush() {
    while (!this.isBlocked && this.waiting[0]?.at <= this.clock.now()) this.waiting.shift().deliver();
  }
}

export class Border {
  /** Everything that has crossed, if it `compares`. */
  readonly requests = [];
  readonly news = [];
  /** What crossed that is not plain data. */
  readonly offences = [];
  /** While this is set, each new plant ends at once. */
  crashesAtStart = false;
  /** When each plant was started. */
  readonly starts: number[] = [];
  /** The clock of the nodes. Its timers wait while Node-RED is frozen. */
  readonly nodesClock: Clock;
  private readonly nodesTimers: Lane;
  private toPlant: Lane;
  private toNodes: Lane;
  private end: (why: string) => void;

  /** @param makePlant gets a clock that stops with the plant */
  constructor(
    private readonly clock: Clock,
    private readonly makePlant: (clock: Clock) => { plant: Plant; died(): void },
    private readonly options: BorderOptions = {},
  ) {
    this.nodesTimers = new Lane(clock);
    this.nodesClock = options.separate ? clockThat(clock, (action) => this.nodesTimers.add(0, action)) : clock;
  }

  readonly connect = (listener: LinkListener): Link => {
    const { clock, options } = this;
    if (options.refuses) throw new Error("not allowed");
    const { delayMs = () => BORDER_MS, separate = false } = options;
    const toPlant = (this.toPlant = new Lane(clock));
    const toNodes = (this.toNodes = new Lane(clock));
    let isAlive = true;
    const mortalClock = clockThat(clock, (action) => isAlive && action());
    const { plant, died } = this.makePlant(separate ? mortalClock : clock);
    const server = new PlantServer(plant, (batch) => {
      const copy = this.copy(batch, this.news);
      if (isAlive) toNodes.add(delayMs(), () => listener.news(copy));
    });
    const end = (this.end = (why) => {
      if (!isAlive) return;
      isAlive = false;
      died();
      toNodes.add(1, () => listener.ended({ en: why, zh: why }));
    });
    this.starts.push(clock.now());
    if (separate) server.watchFlows();
    if (this.crashesAtStart) end("it crashed");
    return {
      isSeparate: separate,
      send: (request) => {
        const [copy] = this.copy([request], this.requests);
        toPlant.add(delayMs(), () => isAlive && server.receive(copy));
      },
      keepAlive: () => undefined,
      kill: () => end("it was killed"),
      exit: () => server.exit().forEach(listener.said),
    };
  };

  /** Node-RED reads nothing and runs no timer, as if it were busy. The test must send no message meanwhile. */
  freezeNodeRed(isFrozen = true) {
    this.nodesTimers.block(isFrozen);
    this.toNodes.block(isFrozen);
  }

  /** The plant reads nothing, as if it were applying a large deploy. */
  holdRequests(isHeld = true) {
    this.toPlant.block(isHeld);
  }

  kill() {
    this.end("it was killed");
  }

  private copy(items, record: unknown[]) {
    const copy = structuredClone(items);
    if (!this.options.compares) return copy;
    record.push(...items);
    this.offences.push(...items.filter((item, index) => !isDeepStrictEqual(copy[index], item)));
    return copy;
  }
}
