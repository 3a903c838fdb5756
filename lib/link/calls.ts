import { deferred, type Deferred } from "../base/deferred";
import { Fault, type Trouble } from "../base/fault";
import type { QueryName, Request } from "../plant/protocol";
import type { Order } from "./handover";

/** The commands and queries that wait for their answers. */
export class Calls {
  private readonly open = new Map<number, { readonly result: Deferred<unknown>; readonly order?: Order }>();
  private lastId = 0;

  constructor(private readonly send: (request: Request) => void) {}

  get anyOpen(): boolean {
    return this.open.size > 0;
  }

  /** @param deadline for whatever in it can start a relay */
  command(order: Order, sentAt: number, deadline: number): Promise<unknown> {
    const id = ++this.lastId;
    const result = deferred<unknown>();
    const { name, args } = order.command;
    this.open.set(id, { result, order });
    this.send({ type: "command", id, sentAt, deadline, name, args });
    return result.promise;
  }

  query(name: QueryName, args: readonly unknown[]): Promise<unknown> {
    const id = ++this.lastId;
    const result = deferred<unknown>();
    this.open.set(id, { result });
    this.send({ type: "query", id, name, args });
    return result.promise;
  }

  answered(id: number, result: unknown, fault: Trouble | undefined): void {
    const call = this.open.get(id);
    this.open.delete(id);
    if (fault) call?.result.reject(new Fault(fault.code, fault.text));
    else call?.result.resolve(result);
  }

  /** The plant has ended, and nobody knows how far it got. */
  failAll(faultOf: (order: Order | undefined) => Fault): void {
    for (const { result, order } of this.open.values()) result.reject(faultOf(order));
    this.open.clear();
  }
}
