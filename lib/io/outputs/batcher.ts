// Makes frames from the writes that wait in a module's relay machines, and tells the machines what became of each.
import { asFault, type Fault } from "../../base/fault";
import { ExceptionFault } from "../../bus/faults";
import type { Ticket } from "../../bus/job";
import { bitAt } from "../../modbus/data";
import { EXCEPTION } from "../../modbus/describe";
import { readCoils } from "../../modbus/request";
import { heldBack, NotReadBack, superseded } from "../device/faults";
import { switchRequest } from "./offs";
import { readsBack } from "./read-back";
import type { Relay, RelayRunner } from "./relay";
import { frameRulesOf, mayBeFramed, vetoOf } from "./relay-machine";
import { isOnWire, isOwed, writeOf, type Command, type Write } from "./relay-state";

/** The pause after an owed "off" has failed again. */
const OWED_RETRY_MS = 250;

interface Part {
  readonly relay: Relay;
  readonly write: Write;
}

/** One request to the bus. It carries writes of one command, to neighbouring coils. */
interface Frame {
  readonly command: Command;
  readonly parts: readonly Part[];
  readonly ticket: Ticket;
  /** `recalled`: it was taken back before it went out. That is no failure, and its writes are framed anew. */
  stage: "queued" | "recalled" | "sent";
  /** It has an "on", and so waits where an "off" alone would pass. */
  isHeldUp: boolean;
}

const isOff = ({ write }: Part): boolean => !write.on;

/** The first of `parts`, and those after it whose coils follow without a hole. Function 5 carries only one. */
function firstRun(parts: readonly Part[]): Part[] {
  const first = parts[0]?.relay.channel.coil ?? 0;
  const run = parts.filter(({ relay }, index) => relay.channel.coil === first + index);
  return run[0]?.relay.channel.singleWrites ? run.slice(0, 1) : run;
}

/** A module has one frame under way at most, so its writes cannot overtake each other. */
export class Batcher {
  /** No frame is made before this, unless a new command comes. */
  pausedUntil = -Infinity;
  /** Commands with a write in some machine, oldest first. */
  private commands: Command[] = [];
  private frame: Frame | undefined;
  /** The last frame was held up and recalled, so the next carries only offs. */
  private offsGoFirst = false;

  constructor(
    private readonly relays: readonly Relay[],
    private readonly runner: RelayRunner,
  ) {}

  queued(command: Command): void {
    if (!this.commands.includes(command)) this.commands.push(command);
    this.pausedUntil = -Infinity;
    if (command.urgent) this.makeWay();
  }

  withdraw(relay: Relay, command: Command, fault: Fault): void {
    if (this.frame?.command === command && this.frame.parts.some((part) => part.relay === relay)) this.recall(fault);
  }

  /** Hands the next frame to the bus, if one can go. */
  proceed(now: number): void {
    if (this.commands.length === 0) return;
    this.commands = this.commands.filter((command) => this.partsOf(command).length > 0);
    this.letOffsPass();
    if (this.frame || now < this.pausedUntil) return;
    const parts = this.nextParts();
    if (parts[0]) this.submit(parts[0].write.command, parts);
  }

  private partsOf(command: Command, relays = this.relays): Part[] {
    return relays.flatMap((relay) => {
      const write = writeOf(relay.state, command);
      return write ? { relay, write } : [];
    });
  }

  /** The writes that may be framed, oldest first. */
  private readyParts(): Part[] {
    return this.commands
      .flatMap((command) => this.partsOf(command))
      .filter(({ relay, write }) => mayBeFramed(write, relay));
  }

  /** A trip, or else the oldest command. It is one frame if its relays are neighbours; if not, its offs go first. */
  private nextParts(): Part[] {
    const all = this.readyParts();
    const ready = this.offsGoFirst && all.some(isOff) ? all.filter(isOff) : all;
    const first = ready.find(({ write }) => !write.on && write.command.urgent && !isOwed(write)) ?? ready[0];
    const parts = ready.filter(({ write }) => write.command === first?.write.command);
    const whole = firstRun(parts);
    const offs = parts.filter(isOff);
    return whole.length === parts.length || offs.length === 0 ? whole : firstRun(offs);
  }

  /** A trip waits for no other command of this module, beyond a frame that is on the wire. */
  private makeWay(): void {
    const { frame } = this;
    if (!frame) return;
    if (frame.parts.every(isOff) && (frame.stage === "sent" || frame.command.urgent))
      frame.ticket.reschedule("urgent", this.runner.module.clock.now());
    else this.recall(superseded(frame.parts[0]?.relay.id ?? ""));
  }

  /** No "off" waits in or behind a frame that is held up. Otherwise commands keep their order and their one frame. */
  private letOffsPass(): void {
    const { frame } = this;
    if (frame?.isHeldUp && frame.stage === "queued" && this.readyParts().some(isOff))
      this.recall(superseded(frame.parts[0]?.relay.id ?? ""));
  }

  private recall(fault: Fault): void {
    if (this.frame?.stage === "queued") this.frame.stage = "recalled";
    this.frame?.ticket.withdraw(fault);
  }

  private submit(command: Command, parts: readonly Part[]): void {
    const { runner } = this;
    const request = switchRequest(
      parts[0]?.relay.channel,
      parts.map(({ write }) => write.on),
    );
    const ticket = runner.module.submit({
      ...frameRulesOf(parts),
      request: () => {
        this.checkOns(frame);
        return request;
      },
      sent: () => {
        frame.stage = "sent";
        for (const { relay, write } of parts) runner.feed(relay, { type: "sent", command, on: write.on });
        runner.commit();
      },
      heldUp: () => {
        frame.isHeldUp = true;
        this.letOffsPass();
      },
    });
    const frame: Frame = { command, parts, ticket, stage: "queued", isHeldUp: false };
    this.frame = frame;
    void this.follow(frame);
  }

  /** The bus calls this just before each try. @throws Fault to stop the frame, and with it all ons of its command */
  private checkOns(frame: Frame): void {
    const { command, parts } = frame;
    const fault = parts.map(({ relay, write }) => write.on && vetoOf(relay.state, command, relay)).find(Boolean);
    if (!fault) return;
    this.withhold(command, fault);
    if (frame.stage === "queued") frame.stage = "recalled";
    throw fault;
  }

  private withhold(command: Command | undefined, fault: Fault): void {
    for (const relay of this.relays) this.runner.feed(relay, { type: "withhold", command, fault });
  }

  private async follow(frame: Frame): Promise<void> {
    const { runner } = this;
    const { command, parts } = frame;
    const fault = await frame.ticket.result.then(
      // An adapter's echo of function 5 looks just like its reply.
      () => (parts[0]?.relay.channel.singleWrites ? this.readBack(frame) : undefined),
      // Exception 5: the module is still working on the write.
      (error: unknown) =>
        error instanceof ExceptionFault && error.exception === EXCEPTION.stillWorking
          ? this.readBack(frame)
          : asFault(error),
    );
    this.frame = undefined;
    this.offsGoFirst = frame.isHeldUp && frame.stage === "recalled";
    if (!fault) for (const { relay, write } of parts) runner.feed(relay, { type: "confirmed", command, on: write.on });
    else if (frame.stage !== "recalled") this.failed(frame, fault);
    // A relay that was written is read back: after a failure at once, and else when it has had time to move.
    if (frame.stage === "sent" && (fault || !runner.module.ready)) runner.module.poller.poke();
    else if (frame.stage === "sent") runner.module.poller.replan();
    runner.commit();
  }

  /** No waiting "on" of the module follows a failed "off", and none follows a failed "on" of its own command. */
  private failed({ command, parts }: Frame, fault: Fault): void {
    const relays = parts.map(({ relay }) => relay);
    const open = this.partsOf(command, relays).map(({ write }) => write);
    if (open.some(isOwed)) this.pausedUntil = this.runner.module.clock.now() + OWED_RETRY_MS;
    // An "off" that keeps failing must not keep the others waiting.
    this.commands = [...this.commands.filter((other) => other !== command), command];
    for (const relay of relays) this.runner.feed(relay, { type: "failed", command, fault });
    if (open.length > 0) this.withhold(open.some(({ on }) => !on) ? undefined : command, heldBack(fault));
  }

  /** For a write whose reply does not prove it. It is not repeated, and reads show whether it was done. */
  private async readBack({ parts }: Frame): Promise<Fault | undefined> {
    const request = readCoils(parts[0]?.relay.channel.coil ?? 0, parts.length);
    const matches = (data: Uint8Array): boolean => parts.every(({ write }, index) => bitAt(data, index) === write.on);
    const areOffs = parts.every(isOff);
    // An "off" gets one look even so, or several trips at once would each count as failed.
    const mayDelayTrip = areOffs ? 1 : 0;
    const goOn = (looks: number): boolean => looks < mayDelayTrip || !this.tripWaits;
    return readsBack(this.runner.module, request, matches, areOffs, goOn).then(
      (done) => (done ? undefined : new NotReadBack()),
      asFault,
    );
  }

  private get tripWaits(): boolean {
    return this.relays.some(({ state }) => state.writes.some((write) => write.command.urgent && !isOnWire(write)));
  }
}
