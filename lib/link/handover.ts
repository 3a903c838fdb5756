import type { Text } from "../base/text";
import type { Command, OwedOffs, PlantDocument, Request, Storage } from "../plant/protocol";
import { stopsIn } from "./stops";

/** A command, and the newest document when it was given. Under another, its node's id may mean another relay. */
export interface Order {
  readonly command: Command;
  readonly document: PlantDocument | undefined;
}

/** What a new plant must be told, so that no relay is left on by the end of the one before it. */
export class Handover {
  /**
   * The last that a plant is known to have applied, and all since. If one of them deletes a relay's owner, only the
   * one before it knows that relay.
   */
  private documents: readonly PlantDocument[] = [];
  private appliedSerial = 0;
  /** Offs that no plant has answered, by what they stop. */
  private readonly stops = new Map<string, Order>();
  /** Offs that a plant has taken, and that no module has confirmed. */
  private owed: readonly OwedOffs[] = [];
  /** No plant has run, and no "off" has come, since Node-RED itself sent a shutdown's offs. */
  private isSwitchedOff = false;

  get newest(): PlantDocument | undefined {
    return this.documents.at(-1);
  }

  /** Some relay may be on that a shutdown would switch off. */
  get needsOffs(): boolean {
    const mayRun = this.documents.some(({ cause }) => cause !== "shutdown");
    return !this.isSwitchedOff && (mayRun || this.owed.length > 0 || this.stops.size > 0);
  }

  /** An interlock's stop counts only once a plant has stored it. */
  get hasUnstoredStops(): boolean {
    return [...this.stops.values()].some(({ command }) => command.name === "block.command");
  }

  /** Once the relays are off, a document that never ran is forgotten. It may be what ends each plant. */
  add(document: PlantDocument): void {
    const isNeeded = ({ serial }: PlantDocument): boolean => !this.isSwitchedOff || serial === this.appliedSerial;
    this.documents = [...this.documents.filter(isNeeded), document];
  }

  /** @returns whether the command has an "off" */
  keepStopsOf({ command, document }: Order): boolean {
    const stops = stopsIn(command);
    for (const [what, stop] of stops) this.stops.set(`${document?.serial} ${what}`, { command: stop, document });
    if (stops.length > 0) this.isSwitchedOff = false;
    return stops.length > 0;
  }

  /** If the plant that gets them ends too, they are kept again. */
  takeStops(): Order[] {
    const stops = [...this.stops.values()];
    this.stops.clear();
    return stops;
  }

  plantRuns(): void {
    this.isSwitchedOff = false;
  }

  plantOwes(owed: readonly OwedOffs[]): void {
    this.owed = owed;
  }

  plantHasApplied(serial: number): void {
    this.appliedSerial = serial;
    this.documents = this.documents.filter((document) => document.serial >= serial);
  }

  /** For a plant that is to go on. */
  takeSteps(storage: Storage, restart: Text | undefined): (Request | Order)[] {
    return [{ type: "open", storage, restart, owed: this.owed }, ...this.stepsWith(this.takeStops())];
  }

  /** For a plant that only sends a shutdown's offs, and stores nothing. So the kept offs stay for the next. */
  lastRequests(): Request[] {
    const requestOf = (step: Request | Order): Request =>
      "type" in step ? step : { type: "command", id: 0, sentAt: 0, deadline: 0, ...step.command };
    this.isSwitchedOff = true;
    return [{ type: "open", owed: this.owed }, ...this.stepsWith([...this.stops.values()]).map(requestOf)];
  }

  /** Each document, oldest first, followed by the offs that were given under it. */
  private stepsWith(stops: readonly Order[]): (Request | Order)[] {
    const documents = new Set([...stops.flatMap(({ document }) => document ?? []), ...this.documents]);
    return [...documents]
      .sort((a, b) => a.serial - b.serial)
      .flatMap((document) => [
        { type: "document", document } as const,
        ...stops.filter((stop) => stop.document === document),
      ]);
  }
}
