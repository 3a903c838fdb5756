import { deferred, type Deferred } from "../../base/deferred";
import { Fault } from "../../base/fault";
import type { Bus } from "../../bus/bus";
import { cancelled, nameOf } from "../../bus/faults";
import type { Ticket } from "../../bus/job";
import type { BusDevice } from "../../bus/bus-device";
import { isWrite, switchesOn, type Request } from "../../modbus/request";
import { tooManyReads } from "../device/faults";
import { broadcastReadProblem } from "./settings";

export const MOST_WAITING_REQUESTS = 256;
const LIFE_MS = { read: 5000, write: 2000 };

interface Waiting {
  readonly device: BusDevice;
  readonly request: Request;
  readonly by: object | undefined;
  readonly expiresAt: number;
  readonly outcome: Deferred<Uint8Array>;
  ticket?: Ticket;
}

/** Requests to devices that are no modules of ours. Each address gets its own in the order given, one at a time. */
export class RawRequests {
  private readonly lines = new Map<number, Waiting[]>();

  /** @param driven the devices that module nodes drive */
  constructor(
    private readonly bus: Bus,
    private readonly driven: (broadcast: boolean) => readonly BusDevice[],
  ) {}

  /** Those that are not yet in the bus's own queue. */
  get waiting(): number {
    return [...this.lines.values()].reduce((sum, line) => sum + line.length - 1, 0);
  }

  /**
   * @param by what `cancel` will be called with
   * @param deadline for a request that sets a coil
   */
  send(device: BusDevice, request: Request, by?: object, deadline = Infinity): Promise<Uint8Array> {
    const { address } = device.profile;
    const line = this.lines.get(address) ?? [];
    const refusal =
      this.refusal(address, request) ??
      (line.length >= MOST_WAITING_REQUESTS ? tooManyReads(MOST_WAITING_REQUESTS) : undefined);
    if (refusal) return Promise.reject(refusal);
    const waiting: Waiting = {
      device,
      request,
      by,
      expiresAt: Math.min(this.bus.clock.now() + this.lifeMs(request), switchesOn(request) ? deadline : Infinity),
      outcome: deferred(),
    };
    this.lines.set(address, line);
    line.push(waiting);
    if (line.length === 1) void this.work(address, line);
    return waiting.outcome.promise;
  }

  cancel(by: object): void {
    for (const line of this.lines.values()) {
      for (const waiting of line.filter((candidate) => candidate.by === by)) {
        if (waiting.ticket) waiting.ticket.withdraw(cancelled());
        else line.splice(line.indexOf(waiting), 1)[0]?.outcome.reject(cancelled());
      }
    }
  }

  private async work(address: number, line: Waiting[]): Promise<void> {
    for (let next = line[0]; next; next = line[0]) {
      const { device, request, expiresAt, outcome } = next;
      const checked = (): Request => {
        const refusal = this.refusal(address, request);
        if (refusal) throw refusal;
        return request;
      };
      // Nothing is known of what a write does in another maker's device, so none is sent twice.
      next.ticket = this.bus.submit(device, {
        priority: isWrite(request) ? "write" : "read",
        once: isWrite(request),
        expiresAt,
        request: checked,
      });
      await next.ticket.result.then(outcome.resolve, outcome.reject);
      line.shift();
    }
    this.lines.delete(address);
  }

  /** On a slow bus a write may wait for one reply more, and a read for all its tries. An "on" is never late. */
  private lifeMs(request: Request): number {
    const { slowMs, settings } = this.bus;
    if (!isWrite(request)) return LIFE_MS.read + (settings.retries + 1) * slowMs;
    return LIFE_MS.write + (switchesOn(request) ? 0 : slowMs);
  }

  /** A module's relays have one write path, with its interlocks in it. */
  private refusal(address: number, request: Request): Fault | undefined {
    const problem = broadcastReadProblem({ address, fn: request.fn }, this.bus.settings.transport);
    if (problem) return new Fault("bad-command", problem.text);
    const device = isWrite(request)
      ? this.driven(address === 0).find(({ profile }) => address === 0 || profile.address === address)
      : undefined;
    if (!device) return undefined;
    const module = nameOf(device.profile);
    return new Fault(
      "blocked",
      address === 0
        ? {
            en: `A broadcast would also write to ${module.en}, which a module node drives. Write to one address at a time.`,
            zh: `广播也会写入由模块节点驱动的 ${module.zh}。请逐个地址写入。`,
          }
        : {
            en: `${module.en} is driven by a module node. Write to it through that node.`,
            zh: `${module.zh} 由模块节点驱动。请通过该节点写入。`,
          },
    );
  }
}
