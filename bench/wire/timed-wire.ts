// The wire has two errors of its own, and neither is taken off. Replies can be late, which `lateMs` shows. And the pty
// takes time in each direction, which lengthens each silence as the wire sees it; the median silence of plain
// libmodbus, which does not wait at all, is an upper bound for that. A reply arrives in one piece, where a real adapter
// hands it over in several and so costs every master more CPU. USB's own delays are left out.
import { spawn, type ChildProcessByStdio } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import { characterMs, silenceMs, type Line } from "../../lib/base/line";
import { systemClock } from "../../lib/base/system-clock";
import { rtuFrame } from "../../lib/modbus/crc";
import { createSimModule, type SimModule } from "../../lib/simulator";
import { garble } from "../../lib/simulator/garble";
import { RequestFinder } from "../../scripts/simulate/rtu";
import { compiled } from "../tools";
import { IDEAL_ADAPTER, type Adapter } from "./adapter";

/** One request, and what became of it. */
export interface Exchange {
  readonly request: Uint8Array;
  /** When its first bit went out, and how long the wire had been quiet by then. */
  readonly at: number;
  readonly silenceMs: number;
  /** When the silence after it ended: the module samples its inputs and moves its relays then. */
  readonly heardAt: number;
  /** A module carried it out. */
  heard: boolean;
  /** Its reply went out whole. */
  answered: boolean;
}

/**
 * S7244s at addresses from 1 up, behind a pty. Frames take their time at 8N1, and a module answers as soon as the silence
 * after a request has ended. Each reply is worked out here ahead of its time, and `pty.c` keeps that time.
 */
export class TimedWire {
  readonly line: Line;
  readonly modules: readonly SimModule[];
  readonly exchanges: Exchange[] = [];
  /** How late each reply reached the pty. */
  readonly lateMs: number[] = [];
  port = "";
  private readonly finder = new RequestFinder();
  private readonly child: ChildProcessByStdio<Writable, Readable, null>;
  private changes: { readonly time: number; readonly change: () => void }[] = [];
  private requestEndsAt = -Infinity;
  private reply: { readonly bytes: Uint8Array; endsAt: number } = { bytes: new Uint8Array(), endsAt: -Infinity };
  /** How long the adapter holds that reply back. */
  private heldMs = 0;

  private constructor(
    baudRate: number,
    moduleCount: number,
    readonly adapter: Adapter,
  ) {
    this.line = { baudRate, parity: "none" };
    this.modules = Array.from({ length: moduleCount }, (_, index) =>
      createSimModule("S7244", systemClock, { address: index + 1, baudRate }),
    );
    this.child = spawn(compiled("wire/pty.c"), { stdio: ["pipe", "pipe", "inherit"] });
  }

  static async open(baudRate: number, moduleCount: number, adapter = IDEAL_ADAPTER): Promise<TimedWire> {
    const wire = new TimedWire(baudRate, moduleCount, adapter);
    await once(
      createInterface(wire.child.stdout).on("line", (line) => wire.take(line)),
      "line",
    );
    return wire;
  }

  /** Changes a module so that exactly the requests heard from `time` on see it. Requests are handled early, so `time` must lie a frame or more ahead. */
  changeAt(time: number, change: () => void): void {
    this.changes.push({ time, change });
  }

  between(from: number, to: number): Exchange[] {
    return this.exchanges.filter(({ at }) => at >= from && at < to);
  }

  async close(): Promise<void> {
    const closed = once(this.child, "close");
    this.child.stdin.end();
    await closed;
    this.adapter.close();
  }

  private take(line: string): void {
    const [what, first = "", second = ""] = line.split(" ");
    if (what === "port") this.port = first;
    else if (what === "sent") this.replied(Number(first), Number(second));
    else for (const request of this.finder.push(Buffer.from(second, "hex"))) this.carry(request, Number(first));
  }

  /** The silence that a master owes counts from when it really got the reply, less the time in the adapter. */
  private replied(dueAt: number, sentAt: number): void {
    this.lateMs.push(sentAt - dueAt);
    this.reply.endsAt = Math.max(this.reply.endsAt, sentAt - this.heldMs);
  }

  private carry(request: Uint8Array, writtenAt: number): void {
    const previous = this.exchanges.at(-1);
    const at = Math.max(writtenAt, this.requestEndsAt);
    const quietSince = Math.max(this.requestEndsAt, this.reply.endsAt);
    this.requestEndsAt = at + request.length * characterMs(this.line);
    const exchange = {
      request,
      at,
      silenceMs: at - quietSince,
      heardAt: this.requestEndsAt + silenceMs(this.line),
      heard: false,
      answered: false,
    };
    this.exchanges.push(exchange);
    if (previous && at < previous.heardAt) this.runTogether(previous);
    else if (previous && at < quietSince) this.collide(previous);
    else this.offer(exchange);
  }

  /** Two requests with no silence between them are one damaged frame to a module. */
  private runTogether(previous: Exchange): void {
    if (previous.answered) this.deliver(new Uint8Array(), -Infinity);
    previous.heard = false;
    previous.answered = false;
  }

  /** A request has run into the reply to the one before, and both are lost. */
  private collide(previous: Exchange): void {
    if (previous.answered) this.deliver(garble(this.reply.bytes), this.reply.endsAt);
    previous.answered = false;
  }

  private offer(exchange: Exchange): void {
    const { request, heardAt } = exchange;
    for (const { time, change } of this.changes) if (time <= heardAt) change();
    this.changes = this.changes.filter(({ time }) => time > heardAt);
    const answer = this.modules
      .find(({ address, silent }) => address === request[0] && !silent)
      ?.receive(request.subarray(1, -2), false);
    if (!answer) return;
    const bytes = rtuFrame(answer.address, answer.pdu);
    exchange.heard = true;
    exchange.answered = true;
    this.deliver(bytes, heardAt + bytes.length * characterMs(this.line));
  }

  private deliver(bytes: Uint8Array, endsAt: number): void {
    this.reply = { bytes, endsAt };
    const dueAt = this.adapter.handsOverAt(Math.max(endsAt, 0));
    this.heldMs = bytes.length > 0 ? dueAt - endsAt : 0;
    if (this.child.stdin.writable)
      this.child.stdin.write(`${dueAt.toFixed(4)} ${Buffer.from(bytes).toString("hex")}\n`);
  }
}
