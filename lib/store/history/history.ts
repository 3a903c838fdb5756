import type { Clock } from "../../base/clock";
import { Fault, troubleOf, type Trouble } from "../../base/fault";
import type { Notice } from "../../base/notice";
import { MINUTE_MS } from "../../base/time-zone";
import { STATS, type Summary } from "../../history/summary";
import { checkQuery, type HistoryAnswer, type HistoryQuery } from "../../history/query";
import { Recent } from "../../history/recent";
import { Recorder } from "../../history/recorder";
import type { Tag } from "../../tags/tag";
import type { Place } from "../archive/disk";
import { LastingFault } from "../archive/lasting-fault";
import type { Archive, HistoryLink } from "../archive/link";
import { damagedFile, HISTORY_WRITTEN_AGAIN, historyBusy, historyFailed, historyStalled } from "./faults";

/** So much a crash can lose. Each write is one flush, which an SD card feels. */
const MINUTES_IN_A_WRITE = 5;

/** While the disk fails, the newest so many wait in memory. */
const MOST_UNWRITTEN_MINUTES = 60;

export const MOST_HISTORY_QUERIES = 20;

/** Cuts minutes down to these keys, so that little crosses to the thread. */
function narrowed(minutes: readonly Summary[], keys: readonly string[]): Summary[] {
  const lists = new Set(minutes.map((minute) => minute.keys));
  const placesIn = new Map([...lists].map((list) => [list, keys.map((key) => list.indexOf(key))]));
  return minutes.map((whole) => {
    const values = new Float64Array(keys.length * STATS).fill(NaN);
    placesIn.get(whole.keys)?.forEach((place, index) => {
      if (place >= 0) values.set(whole.values.subarray(place * STATS, (place + 1) * STATS), index * STATS);
    });
    return { time: whole.time, keys, values };
  });
}

/** Keeps what the tags did in each minute. It never touches the disk itself, and a minute stays in memory until its file has it. */
export class History {
  readonly recent: Recent;
  private readonly recorder: Recorder;
  private readonly lasting: LastingFault;
  private readonly damaged = new Set<string>();
  private link: HistoryLink | undefined;
  /** Oldest first. Those of a write that is under way are not among them. */
  private unwritten: Summary[] = [];
  private minutesSinceWrite = 0;
  private writes = 0;
  private queries = 0;

  constructor(
    clock: Clock,
    private readonly archive: Pick<Archive, "history">,
    private readonly say: (notice: Notice) => void,
  ) {
    this.recorder = new Recorder(clock, MINUTE_MS, (minute) => this.add(minute));
    this.recent = new Recent(clock);
    this.lasting = new LastingFault(say, HISTORY_WRITTEN_AGAIN);
  }

  /** Why it is not being written. */
  get fault(): Trouble | undefined {
    return this.lasting.present;
  }

  /** Without this call nothing is recorded, as in a test of a station. */
  open(place: Place): void {
    this.link ??= this.archive.history(place);
  }

  /** From now on these are recorded, and no others. With none, as at a shutdown, it begins to write all that is left. */
  record(tags: readonly Tag[]): void {
    if (!this.link) return;
    this.recorder.record(tags);
    this.recent.recorder.record(tags);
    if (tags.length === 0) void this.write();
  }

  isRecording(key: string): boolean {
    return this.recorder.has(key);
  }

  /** These may have a new value. */
  changed(tags: readonly Tag[]): void {
    this.recorder.read(tags);
    this.recent.recorder.read(tags);
  }

  async read(query: HistoryQuery): Promise<HistoryAnswer> {
    checkQuery(query);
    if (!this.link) throw historyFailed(undefined, "not open");
    if (this.queries >= MOST_HISTORY_QUERIES) throw historyBusy();
    const { running } = this.recorder;
    const unwritten = narrowed(running ? [...this.unwritten, running] : this.unwritten, query.keys);
    this.queries++;
    const { answer, fault, damaged = [] } = await this.link.run({ type: "read", query, unwritten });
    this.queries--;
    for (const path of damaged) this.sayDamaged(path);
    // While the history is known to have failed, the minutes in memory are an answer.
    if (answer && (!fault || this.fault)) return answer;
    const { code, text } = fault ?? historyStalled();
    throw new Fault(code, text);
  }

  private sayDamaged(path: string): void {
    if (!this.damaged.has(path)) this.say({ level: "warn", text: damagedFile(path) });
    this.damaged.add(path);
  }

  private add(minute: Summary): void {
    this.keep([...this.unwritten, minute]);
    this.minutesSinceWrite++;
    if (this.minutesSinceWrite < MINUTES_IN_A_WRITE) return;
    if (this.writes > 0) this.lasting.note(troubleOf(historyStalled()));
    else void this.write();
  }

  private keep(minutes: Summary[]): void {
    this.unwritten = minutes.slice(-MOST_UNWRITTEN_MINUTES);
  }

  private async write(): Promise<void> {
    const minutes = this.unwritten;
    if (!this.link || minutes.length === 0) return;
    this.unwritten = [];
    this.minutesSinceWrite = 0;
    this.writes++;
    const { fault } = await this.link.run({ type: "write", minutes });
    this.writes--;
    if (fault) this.keep([...minutes, ...this.unwritten]);
    this.lasting.note(fault);
  }
}
