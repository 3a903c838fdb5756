import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { verbatim } from "../../lib/base/text";
import { VirtualClock } from "../../lib/base/virtual-clock";
import type { NewEvent } from "../../lib/events/event";
import { EventStream } from "../../lib/events/event-stream";
import type { Archive } from "../../lib/store/archive/link";
import { HistoryFiles } from "../../lib/store/history/files";
import { JournalFiles } from "../../lib/store/journal/files";
import { Journal } from "../../lib/store/journal/journal";

/** The real files, with no thread between, so that to simulated time the disk takes none. */
export const withoutThread: Archive = {
  journal(place) {
    const files = new JournalFiles(place);
    return { run: (task) => files.run(structuredClone(task), task.upMs) };
  },
  history(place) {
    const files = new HistoryFiles(place);
    return { run: (task) => files.run(structuredClone(task)) };
  },
  waitForWrites: () => undefined,
};

export const dayFilesIn = (folder: string) => readdirSync(folder).filter((name) => /^\d.*\.jsonl$/.test(name));

/** The rows of the days' files, the oldest first, read without the journal's own code. */
export const rowsIn = (folder: string) =>
  dayFilesIn(folder)
    .flatMap((name) => readFileSync(join(folder, name), "utf8").trim().split("\n").slice(1))
    .map((line) => JSON.parse(line))
    .sort((a, b) => a.seq - b.seq);

/** A journal by itself, on simulated time and in a real folder. */
export class JournalRig {
  readonly userDir = mkdtempSync(join(tmpdir(), "rs485-journal-"));
  readonly folder = join(this.userDir, "journal");
  readonly said: string[] = [];
  clock = new VirtualClock();
  events: EventStream;
  journal: Journal;

  /** A new process. The one before it stands still, as after a crash. */
  start({ readOnly = false, connect = withoutThread.journal } = {}) {
    const epoch = this.clock.wall();
    this.clock = Object.assign(new VirtualClock(), { epoch });
    this.events = new EventStream(this.clock);
    this.journal = new Journal(this.clock, this.events, { journal: connect }, ({ text }) => this.said.push(text.en));
    this.journal.open({ folder: this.folder, readOnly });
    return this;
  }

  /** Emits a device's event unless `more` says otherwise, and lets `ms` pass. */
  emit(name: string, more: Partial<NewEvent> = {}, ms = 5000) {
    this.events.emit({ kind: "device", name, text: verbatim(name), ...more });
    return ms > 0 ? this.clock.advance(ms) : undefined;
  }

  async names(query = {}) {
    return (await this.journal.query(query)).map(({ name }) => name);
  }

  remove() {
    rmSync(this.userDir, { recursive: true, force: true });
  }
}
