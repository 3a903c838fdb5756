import type { Clock } from "../../base/clock";
import { Fault, troubleOf, type Trouble } from "../../base/fault";
import { settingsFault, readFields, type Fields, type Problem, type ValuesOf } from "../../base/fields";
import { logOnce, type Notice } from "../../base/notice";
import { Signal } from "../../base/signal";
import { Wakeup } from "../../base/wakeup";
import type { PlantEvent } from "../../events/event";
import type { EventStream } from "../../events/event-stream";
import { DEFAULT_RETENTION, DEFAULT_ROWS, matcherOf, RETENTION_FIELDS, ROW_LIMIT } from "../../events/query";
import type { FrequentAlarm, JournalQuery, JournalRow, Retention } from "../../events/query";
import type { Place } from "../archive/disk";
import { LastingFault } from "../archive/lasting-fault";
import type { Archive, JournalLink } from "../archive/link";
import { diskFailed, diskStalled, gapEvent, retentionEvent, tooManyQueries, WRITTEN_AGAIN } from "./faults";
import type { FilesState, Outcome, Task } from "./files";
import { AlarmCounts } from "./search";
import { Tail } from "./tail";

/** Writes are this far apart, which spares an SD card and leaves the disk 2 s of the 5 that a crash may lose. */
const WRITE_EVERY_MS = 3000;

/** After a quiet time, a write waits this long for the events that follow from the first. */
const GATHER_MS = 100;

const STALLED_MS = 30_000;
const RETRY_MS = 30_000;

/** No more rows cross to or from the thread at once, since copying them holds the event loop. */
const ROWS_AT_ONCE = 500;

export const MOST_QUERIES = 50;

export interface JournalState extends Retention {
  /** What its files hold now. */
  readonly bytes: number;
  readonly fault?: Trouble;
}

/** Keeps the events. It never touches the disk itself, and a row stays in memory until its file has it. */
export class Journal {
  readonly appended: Signal;
  private readonly tail = new Tail();
  private readonly due: Wakeup;
  private readonly logError: (error: unknown) => void;
  private link: JournalLink | undefined;
  private opened: Promise<unknown> | undefined;
  private openedAt = 0;
  private files: FilesState = { ...DEFAULT_RETENTION, bytes: 0, base: 0 };
  private readonly fault: LastingFault;
  private writes = { underWay: 0, beganAt: -Infinity };
  /** Something has come since the last write began. */
  private changed = false;
  private stopped = false;
  private queries = 0;

  constructor(
    private readonly clock: Clock,
    private readonly events: EventStream,
    private readonly archive: Pick<Archive, "journal">,
    private readonly say: (notice: Notice) => void,
  ) {
    this.logError = logOnce(say);
    this.fault = new LastingFault(say, WRITTEN_AGAIN);
    this.appended = new Signal(this.logError);
    this.due = new Wakeup(clock, () => void this.write(false));
  }

  get state(): JournalState {
    const { days, megabytes, bytes, warning } = this.files;
    return { days, megabytes, bytes, fault: this.fault.present ?? warning };
  }

  open(place: Place): void {
    if (this.link) return;
    this.link = this.archive.journal(place);
    this.openedAt = this.clock.now();
    this.events.on({ hear: (event) => this.add(event), failed: this.logError });
    this.opened = this.run({ type: "open" }).then(({ fault }) => this.fault.note(fault));
  }

  /** For a shutdown: ends the folds, and begins to write all that is left. */
  flush(): void {
    this.stopped = true;
    this.tail.endFolds();
    if (this.tail.size > 0) void this.write(true);
  }

  async query(query: JournalQuery): Promise<JournalRow[]> {
    const { limit = DEFAULT_ROWS } = checked({ limit: ROW_LIMIT }, query);
    return this.reading(query, async (recent, older) => {
      const rows = recent.slice(0, limit);
      for (let { before } = older; rows.length < limit; before = rows.at(-1)?.seq) {
        const wanted = Math.min(limit - rows.length, ROWS_AT_ONCE);
        const { rows: found = [] } = await this.find({ type: "query", query: { ...older, before }, limit: wanted });
        rows.push(...found);
        if (found.length < wanted) break;
      }
      return rows;
    });
  }

  frequent(query: JournalQuery): Promise<FrequentAlarm[]> {
    return this.reading({ ...query, kinds: ["alarm"] }, async (recent, older) => {
      const counts = new AlarmCounts();
      for (const row of recent) counts.add(row);
      const { alarms } = await this.find({ type: "frequent", query: older, counted: counts.list });
      return alarms ?? counts.list.slice(0, 10);
    });
  }

  async keep(limits: Retention, by: string): Promise<void> {
    const retention = { ...DEFAULT_RETENTION, ...checked(RETENTION_FIELDS, limits) };
    const { fault } = await this.run({ type: "keep", retention });
    if (fault) throw new Fault(fault.code, fault.text);
    this.events.emit(retentionEvent(retention, by));
  }

  private add(event: PlantEvent): void {
    const now = this.clock.now();
    this.tail.add(event, now);
    this.changed = true;
    this.stopped = false;
    if (this.writes.underWay > 0 && now - this.writes.beganAt > STALLED_MS) this.fault.note(troubleOf(diskStalled()));
    this.schedule();
    this.appended.emit();
  }

  private schedule(): void {
    if (!this.changed || this.stopped || this.writes.underWay > 0 || this.due.isSet) return;
    this.due.set(
      Math.max(this.clock.now() + GATHER_MS, this.writes.beganAt + (this.fault.present ? RETRY_MS : WRITE_EVERY_MS)),
    );
  }

  private async write(last: boolean): Promise<void> {
    this.due.cancel();
    this.changed = false;
    this.writes = { underWay: this.writes.underWay + 1, beganAt: this.clock.now() };
    const { finished, held } = this.tail.split(this.clock.now());
    const more = !last && finished.length > ROWS_AT_ONCE;
    const task = { finished: more ? finished.slice(0, ROWS_AT_ONCE) : finished, held: more ? [] : held, last };
    const { fault } = await this.run({ type: "write", ...task });
    this.writes.underWay--;
    this.fault.note(fault);
    if (fault) this.changed = true;
    else this.written(task.finished.at(-1)?.seq ?? 0);
    if (more && !fault && this.writes.underWay === 0) return this.write(false);
    this.schedule();
  }

  private written(seq: number): void {
    this.tail.written(seq);
    if (this.tail.dropped > 0) this.events.emit(gapEvent(this.tail.dropped));
    this.tail.dropped = 0;
  }

  private async run(task: Task): Promise<Outcome> {
    if (!this.link) throw diskFailed(undefined, "not open");
    const outcome = await this.link.run({ ...task, upMs: this.clock.now() - this.openedAt });
    const { state = this.files, badRows = [] } = outcome;
    for (const text of badRows) this.say({ level: "warn", text });
    if (state.warning && !this.files.warning) this.say({ level: "warn", text: state.warning.text });
    this.files = state;
    return outcome;
  }

  /** While the journal is known to have failed, the rows in memory are an answer. */
  private async find(task: Task): Promise<Outcome> {
    const outcome = await this.run(task);
    if (outcome.fault && !this.fault.present) throw new Fault(outcome.fault.code, outcome.fault.text);
    return outcome;
  }

  /** @param read gets the rows in memory that match, the newest first, and the query for those before them */
  private async reading<T>(
    query: JournalQuery,
    read: (recent: JournalRow[], older: JournalQuery) => Promise<T>,
  ): Promise<T> {
    if (this.queries >= MOST_QUERIES) throw tooManyQueries();
    this.queries++;
    try {
      await this.opened;
      const { base } = this.files;
      const { rows, nextSeq } = this.tail;
      const { before = Infinity } = query;
      const recent = rows.filter(matcherOf({ ...query, before: before - base })).reverse();
      return await read(
        recent.map((row) => ({ ...row, seq: row.seq + base })),
        { ...query, before: Math.min(before, base + (rows[0]?.seq ?? nextSeq)) },
      );
    } finally {
      this.queries--;
    }
  }
}

function checked<F extends Fields>(fields: F, given: object): ValuesOf<F> {
  const problems: Problem[] = [];
  const values = readFields(fields, given, problems);
  if (problems.length > 0) throw settingsFault(problems);
  return values;
}
