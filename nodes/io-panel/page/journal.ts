import type { Text } from "../../../lib/base/text";
import { HEARTBEAT_MS, MOST_JOURNAL_ROWS, type JournalLine } from "../protocol";
import { actionButton, aside, make, timeElement } from "./dom";

const PAGE = 25;

function lineOf({ time, tone, station, title, text, by }: JournalLine): HTMLElement {
  const who = aside(by && { en: `by ${by}`, zh: `操作者：${by}` });
  const what = make("b", {}, station ? `${station}: ` : "", title);
  const line = make("li", {}, timeElement(time), make("span", {}, what, " ", text, ...who));
  line.dataset.tone = tone;
  return line;
}

/** The newest rows of the journal. They are read only while it is unfolded. */
export class JournalView {
  private readonly list = make("ol");
  private readonly older = actionButton("older", { en: "Show older", zh: "显示更早的记录" }, () => {
    this.limit = Math.min(this.limit * 2, MOST_JOURNAL_ROWS);
    this.refresh();
  });
  readonly element = make(
    "details",
    { className: "journal", ontoggle: () => this.refresh() },
    make("summary", {}, { en: "Journal", zh: "日志" }),
    this.list,
    this.older,
  );
  private limit = PAGE;
  /** Set from a request until a moment after its answer, so that answers do not pile up on a slow link. */
  private isReading = false;
  /** Another request is due after that. */
  private isDue = false;

  constructor(private readonly request: (limit: number) => void) {
    this.older.hidden = true;
  }

  refresh(): void {
    if (!this.element.open || !this.element.isConnected) return;
    this.isDue = this.isReading;
    if (this.isReading) return;
    this.isReading = true;
    this.request(this.limit);
  }

  /** A request that was made before the page lost its node gets no answer. */
  restart(): void {
    this.isReading = false;
    this.refresh();
  }

  show(lines: readonly JournalLine[], fault: Text | undefined): void {
    setTimeout(() => {
      this.isReading = false;
      if (this.isDue) this.refresh();
    }, HEARTBEAT_MS);
    const nothing = make("li", {}, fault ?? { en: "Nothing has happened yet.", zh: "尚无记录。" });
    this.list.replaceChildren(...(lines.length > 0 ? lines.map(lineOf) : [nothing]));
    this.older.hidden = lines.length < this.limit || this.limit === MOST_JOURNAL_ROWS;
  }
}
