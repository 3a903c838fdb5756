// The journal's folder. This runs in the journal's thread.
import { join } from "node:path";
import { Fault, troubleOf, type Trouble } from "../../base/fault";
import type { Text } from "../../base/text";
import { DEFAULT_RETENTION, MOST_RETENTION } from "../../events/query";
import type { FrequentAlarm, JournalQuery, JournalRow, Retention } from "../../events/query";
import * as disk from "../archive/disk";
import { headerLine, headOf } from "../archive/header";
import { detailOf } from "../disk-errors";
import { diskFailed, laterVersion, limitsLost, readOnly } from "./faults";
import { HELD_FILE, highestSeq, JOURNAL, retentionIn, SETTINGS_FILE } from "./format";
import { HeldRows } from "./held-rows";
import { RowFiles } from "./row-files";
import { RowReader } from "./row-reader";
import { AlarmCounts, search } from "./search";

/** The running time is stored with the first write after so long, and at a shutdown. */
const STORE_TIME_MS = 3_600_000;

export type Task =
  | { readonly type: "open" }
  | { readonly type: "write"; readonly finished: JournalRow[]; readonly held: JournalRow[]; readonly last: boolean }
  | { readonly type: "keep"; readonly retention: Retention }
  | { readonly type: "query"; readonly query: JournalQuery; readonly limit: number }
  | { readonly type: "frequent"; readonly query: JournalQuery; readonly counted: FrequentAlarm[] };

export interface FilesState extends Retention {
  readonly bytes: number;
  /** What is added to the numbers of this process's rows. */
  readonly base: number;
  /** Something to mend, which does not stop the journal. */
  readonly warning?: Trouble;
}

export interface Outcome {
  /** Missing if the thread has failed. */
  readonly state?: FilesState;
  readonly fault?: Trouble;
  /** For the log: the bad rows that this task was the first to meet. */
  readonly badRows?: Text[];
  readonly rows?: JournalRow[];
  readonly alarms?: FrequentAlarm[];
}

export class JournalFiles {
  private days: RowFiles | undefined;
  private readonly held: HeldRows;
  private readonly reader = new RowReader();
  private retention = DEFAULT_RETENTION;
  private base: number | undefined;
  /** The running time before this process, and as it was last stored. */
  private ran = { before: 0, stored: -Infinity };
  /** What the last process left in the held file. */
  private leftOver: JournalRow[] = [];
  private refusal: Fault | undefined;
  private warning: Trouble | undefined;

  /** @param startMs the `upMs` of its first task, which is not 0 if it follows a thread that has failed */
  constructor(
    private readonly place: disk.Place,
    private readonly startMs = 0,
  ) {
    this.held = new HeldRows((name) => this.path(name));
  }

  /** Whatever it writes is written before it returns. @param upMs how long this process's journal has been running */
  async run(task: Task, upMs: number): Promise<Outcome> {
    const outcome = await this.carryOut(task, upMs);
    return { ...outcome, badRows: this.reader.takeWarnings() };
  }

  private async carryOut(task: Task, upMs: number): Promise<Outcome> {
    try {
      this.days ??= this.load();
      const { days } = this;
      if (task.type === "query" || task.type === "frequent")
        return { ...(await this.find(task, days)), state: this.state };
      if (this.refusal) throw this.refusal;
      if (task.type !== "open") this.change(task, days, this.ran.before + upMs - this.startMs);
      return { state: this.state };
    } catch (error) {
      const { state } = this;
      this.days = undefined;
      return {
        state,
        fault: troubleOf(error instanceof Fault ? error : diskFailed(this.place.folder, detailOf(error))),
      };
    }
  }

  private get state(): FilesState {
    return { ...this.retention, bytes: this.days?.bytes ?? 0, base: this.base ?? 0, warning: this.warning };
  }

  private path(name = ""): string {
    if (!this.place.folder) throw diskFailed(undefined, "userDir");
    return join(this.place.folder, name);
  }

  private load(): RowFiles {
    const days = new RowFiles(this.path(), this.reader);
    const [settings, held] = [SETTINGS_FILE, HELD_FILE].map((name) => headOf(JOURNAL, this.path(name)));
    const all = [settings, held, ...days.list].flatMap((file) => (file?.header ? { ...file, ...file.header } : []));
    const later = all.find(({ version }) => version > JOURNAL.version);
    this.refusal = later ? laterVersion(later.path, later.version) : this.place.readOnly ? readOnly() : undefined;
    this.ran.stored = -Infinity;
    if (this.base !== undefined) return days;

    this.leftOver = later ? [] : this.held.read(this.reader);
    this.base = Math.max(days.lastSeq, highestSeq(this.leftOver));
    this.ran.before = all.reduce((most, { ranMs }) => Math.max(most, ranMs), 0);
    const retention = retentionIn(settings?.header);
    if (settings) this.retention = retention ?? MOST_RETENTION;
    if (settings && !retention && !later) this.warning = troubleOf(limitsLost(settings.path));
    return days;
  }

  private change(task: Extract<Task, { type: "write" | "keep" }>, days: RowFiles, ranMs: number): void {
    disk.makeFolder(this.path());
    if (task.type === "keep") this.storeSettings(task.retention, ranMs);
    else {
      // Pruning comes first too, since it may make room on a full disk.
      days.prune(ranMs, this.retention);
      this.write(task.finished, task.held, days, ranMs);
      if (!this.warning && (task.last || ranMs - this.ran.stored >= STORE_TIME_MS))
        this.storeSettings(this.retention, ranMs);
    }
    days.prune(ranMs, this.retention);
  }

  /** The held file gets the finished rows too, and first, so that a crash between the two steps loses nothing. */
  private write(finished: JournalRow[], held: JournalRow[], days: RowFiles, ranMs: number): void {
    const numbered = (row: JournalRow): JournalRow => ({ ...row, seq: row.seq + (this.base ?? 0) });
    const rows = [...this.leftOver, ...finished.map(numbered)];
    if (held.length > 0) this.held.store(rows, held.map(numbered), ranMs);
    days.append(rows, ranMs, this.retention);
    this.leftOver = [];
    if (held.length === 0) this.held.clear();
  }

  private storeSettings(retention: Retention, ranMs: number): void {
    disk.replace(this.path(SETTINGS_FILE), headerLine(JOURNAL, ranMs, retention));
    this.retention = retention;
    this.ran.stored = ranMs;
    this.warning = undefined;
  }

  private async find(task: Extract<Task, { query: JournalQuery }>, days: RowFiles): Promise<Outcome> {
    const unfiled = this.leftOver.filter(({ seq }) => seq > days.lastSeq);
    if (task.type === "query") {
      const rows: JournalRow[] = [];
      await search(unfiled, days, this.reader, task.query, (row) => rows.push(row) < task.limit);
      return { rows };
    }
    const counts = new AlarmCounts(task.counted);
    await search(unfiled, days, this.reader, task.query, (row) => counts.add(row));
    return { alarms: counts.list.slice(0, 10) };
  }
}
