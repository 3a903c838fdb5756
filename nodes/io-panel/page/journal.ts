import type { Text } from "../../../lib/base/text";
import { HEARTBEAT_MS, JOURNAL_LINES, type JournalLine } from "../protocol";
import { actionButton, arrange, aside, make, say, timeElement } from "./dom";
import { FilterView } from "./journal-filter";
import type { Link } from "./link";
import { Refresher } from "./refresher";

const NOTHING = { en: "Nothing has happened yet.", zh: "尚无记录。" };
const NO_MATCH = { en: "Nothing in the journal fits this filter.", zh: "日志中没有符合筛选条件的记录。" };
const END = { en: "There is nothing older.", zh: "没有更早的记录。" };

/** After a read has failed. */
const RETRY_MS = 5000;

function lineOf({ time, tone, station, title, text, by }: JournalLine): HTMLElement {
  const who = aside(by && { en: `by ${by}`, zh: `操作者：${by}` });
  const what = make("b", {}, station ? `${station}: ` : "", title);
  const line = make("li", {}, timeElement(time), make("span", {}, what, " ", text, ...who));
  line.dataset.tone = tone;
  return line;
}

/** The journal, newest first and as far back as the user asks. It is read only while it is unfolded. */
export class JournalView {
  private readonly controls = new FilterView(() => this.restart());
  private readonly list = make("ol");
  private readonly note = make("p", { role: "status" });
  private readonly older = actionButton("older", { en: "Show older", zh: "显示更早的记录" }, () => {
    this.wantsOlder = true;
    this.refresher.now();
  });
  readonly element = make(
    "details",
    { className: "journal", ontoggle: () => this.restart() },
    make("summary", {}, { en: "Journal", zh: "日志" }),
    this.controls.element,
    this.list,
    this.note,
    this.older,
  );
  readonly refresher = new Refresher(() => this.read());
  /** By `seq`, newest first. */
  private lines = new Map<number, HTMLElement>();
  private isAtEnd = false;
  private wantsOlder = false;
  /** Rises with each restart, so that the answer to an earlier filter is dropped. */
  private round = 0;
  /** Why the page knows nothing. */
  private doubt: Text | undefined;

  constructor(private readonly link: Pick<Link, "read">) {
    this.older.hidden = true;
  }

  changed(): void {
    this.refresher.after(HEARTBEAT_MS);
  }

  setDoubt(doubt: Text | undefined): void {
    if (doubt === this.doubt) return;
    this.doubt = doubt;
    this.restart();
  }

  /** Begins again with the newest lines. */
  restart(): void {
    this.round++;
    this.lines = new Map();
    this.wantsOlder = false;
    const obstacle = this.doubt ?? this.controls.problem;
    if (obstacle) this.show(obstacle);
    else this.refresher.now();
  }

  private async read(): Promise<void> {
    const { round, wantsOlder, controls } = this;
    if (!this.element.open || this.doubt || controls.problem) return;
    const before = wantsOlder ? [...this.lines.keys()].at(-1) : undefined;
    this.wantsOlder = false;
    const { items, fault } = await this.link.read("journal", { ...controls.filter, before });
    if (round !== this.round) return;
    if (fault) this.refresher.after(RETRY_MS);
    else if (before === undefined) this.addNewest(items);
    else this.addOlder(items);
    this.show(fault);
  }

  /** The lines that are shown stay, unless so much has happened that there would be a gap above them. */
  private addNewest(newest: readonly JournalLine[]): void {
    const last = newest.at(-1)?.seq ?? 0;
    const isWhole = newest.length < JOURNAL_LINES;
    const joins = !isWhole && this.lines.has(last);
    const kept = joins ? [...this.lines].filter(([seq]) => seq < last) : [];
    const fresh = newest.map((line) => [line.seq, this.lines.get(line.seq) ?? lineOf(line)] as const);
    this.lines = new Map([...fresh, ...kept]);
    if (!joins) this.isAtEnd = isWhole;
  }

  private addOlder(older: readonly JournalLine[]): void {
    for (const line of older) this.lines.set(line.seq, lineOf(line));
    this.isAtEnd = older.length < JOURNAL_LINES;
    // This read may have taken the place of one for the newest.
    this.changed();
  }

  private show(fault: Text | undefined): void {
    const isEmpty = this.lines.size === 0;
    const isFiltered = Object.values(this.controls.filter).some((part) => part !== undefined);
    const none = isFiltered ? NO_MATCH : NOTHING;
    const end = this.isAtEnd ? END : "";
    arrange(this.list, [...this.lines.values()]);
    this.note.textContent = say(fault ?? (isEmpty ? none : end));
    this.older.hidden = isEmpty || this.isAtEnd;
  }
}
