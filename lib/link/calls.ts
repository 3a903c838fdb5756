import type { Clock } from "../base/clock";
import { deferred, type Deferred } from "../base/deferred";
import { Fault, type Trouble } from "../base/fault";
import type { Command, QueryName, Request } from "../plant/protocol";
import { stopsIn } from "./stops";

type Send = (request: Request) => void;

/** The commands and queries that wait for their answers, and the offs that wait for a plant. */
export class Calls {
  private readonly open = new Map<number, { readonly result: Deferred<unknown>; readonly command?: Command }>();
  private readonly keptStops = new Map<string, Command>();
  private lastId = 0;

  constructor(private readonly clock: Clock) {}

  get anyOpen(): boolean {
    return this.open.size > 0;
  }

  /** @param lifeMs for whatever in it can start a relay */
  command(send: Send, command: Command, lifeMs: number): Promise<unknown> {
    const id = ++this.lastId;
    const result = deferred<unknown>();
    const sentAt = this.clock.now();
    this.open.set(id, { result, command });
    send({ type: "command", id, sentAt, deadline: sentAt + lifeMs, name: command.name, args: command.args });
    return result.promise;
  }

  query(send: Send, name: QueryName, args: readonly unknown[]): Promise<unknown> {
    const id = ++this.lastId;
    const result = deferred<unknown>();
    this.open.set(id, { result });
    send({ type: "query", id, name, args });
    return result.promise;
  }

  answered(id: number, result: unknown, fault: Trouble | undefined): void {
    const call = this.open.get(id);
    this.open.delete(id);
    if (fault) call?.result.reject(new Fault(fault.code, fault.text));
    else call?.result.resolve(result);
  }

  /** The plant has ended, and nobody knows how far it got. */
  failAll(fault: Fault): void {
    for (const { result, command } of this.open.values()) {
      if (command) this.keepStopsOf(command);
      result.reject(fault);
    }
    this.open.clear();
  }

  keepStopsOf(command: Command): void {
    for (const [what, stop] of stopsIn(command)) this.keptStops.set(what, stop);
  }

  /** The kept offs, for a plant that is to have them besides the next one. */
  get stops(): Command[] {
    return [...this.keptStops.values()];
  }

  /** Their senders have been answered already. If this plant ends too, they are kept again. */
  sendKeptStops(send: Send): void {
    for (const stop of this.stops) this.command(send, stop, 0).catch(() => undefined);
    this.keptStops.clear();
  }
}
