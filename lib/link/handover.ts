import type { Text } from "../base/text";
import type { Command, OwedOffs, PlantDocument, Request, Storage } from "../plant/protocol";
import { stopsIn } from "./stops";

/** What a new plant must be told, so that no relay is left on by the end of the one before it. */
export class Handover {
  /** The newest. */
  document: PlantDocument | undefined;
  /** The last that a plant has applied. If a newer one deletes a relay's owner, only this one knows that relay. */
  private applied: PlantDocument | undefined;
  /** Offs that no plant has answered. They name their nodes as `applied` has them. */
  private readonly stops = new Map<string, Command>();
  /** Offs that a plant has taken, and that no module has confirmed. */
  private owed: readonly OwedOffs[] = [];
  /** Nothing has changed since Node-RED itself sent a shutdown's offs. */
  private isSwitchedOff = false;

  /** Some relay may be on that a shutdown would switch off. */
  get needsOffs(): boolean {
    const mayRun = this.documents.some(({ cause }) => cause !== "shutdown");
    return !this.isSwitchedOff && (mayRun || this.owed.length > 0);
  }

  /** An interlock's stop counts only once a plant has stored it. */
  get hasUnstoredStops(): boolean {
    return [...this.stops.values()].some(({ name }) => name === "block.command");
  }

  /** @returns whether the command has an "off" */
  keepStopsOf(command: Command): boolean {
    const stops = stopsIn(command);
    for (const [what, stop] of stops) this.stops.set(what, stop);
    if (stops.length > 0) this.isSwitchedOff = false;
    return stops.length > 0;
  }

  /** If the plant that gets them ends too, they are kept again. */
  takeStops(): Command[] {
    const stops = [...this.stops.values()];
    this.stops.clear();
    return stops;
  }

  plantOwes(owed: readonly OwedOffs[]): void {
    this.owed = owed;
  }

  plantHasApplied(serial: number): void {
    if (serial !== this.document?.serial) return;
    this.applied = this.document;
    this.isSwitchedOff = false;
  }

  /** For a plant that is to go on. Its kept offs belong between the two lists. */
  requests(storage: Storage | undefined, restart?: Text): { before: Request[]; after: Request[] } {
    const [first, ...later] = this.documents.map((document): Request => ({ type: "document", document }));
    const open: Request = { type: "open", storage, restart, owed: this.owed };
    return { before: first ? [open, first] : [open], after: later };
  }

  /** For a plant that only sends a shutdown's offs, and stores nothing. So the kept offs stay for the next. */
  lastRequests(): Request[] {
    const { before, after } = this.requests(undefined);
    const stops = [...this.stops.values()].map((stop): Request => ({
      type: "command",
      id: 0,
      sentAt: 0,
      deadline: 0,
      ...stop,
    }));
    this.isSwitchedOff = true;
    return [...before, ...stops, ...after];
  }

  private get documents(): PlantDocument[] {
    return [...new Set([this.applied, this.document])].filter((document) => document !== undefined);
  }
}
