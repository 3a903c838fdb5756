// The dialog that shows one row's chart, and keeps it up to date.
import { joinTexts, verbatim, type Text } from "../../../../lib/base/text";
import { MINUTE_MS } from "../../../../lib/base/time-zone";
import { HEARTBEAT_MS, PERIODS, TREND, type Chart, type Period, type Row } from "../../protocol";
import { actionButton, aside, make, say } from "../dom";
import type { Answer, Link } from "../link";
import { Refresher } from "../refresher";
import type * as Kit from "./kit";

const PERIOD_WORDS: Readonly<Record<Period, Text>> = {
  hour: { en: "Hour", zh: "小时" },
  day: { en: "Day", zh: "天" },
  week: { en: "Week", zh: "周" },
  month: { en: "Month", zh: "月" },
};

const READING = { en: "Reading the history…", zh: "正在读取历史记录…" };
const KEY = {
  en: "The line is the mean, and the shade reaches from the least to the most. A gap is unknown. A paler mark below lasted for only part of its time.",
  zh: "曲线为平均值，阴影为最小值到最大值。空白处表示未知。下方颜色较浅的标记表示只持续了其中部分时间。",
};

function notesOf({ fault, bandsLeftOut: count }: Chart): Text[] {
  const leftOut = { en: `Relays and alarms that are left out: ${count}.`, zh: `未显示的继电器和报警：${count} 个。` };
  return [...(fault ? [fault] : []), ...(count > 0 ? [leftOut] : [])];
}

/** A longer chart would look the same after a few seconds. */
const restMs = ({ times: [start = 0], end }: Chart): number =>
  end - start <= 2 * PERIODS.hour ? TREND.everyMs : MINUTE_MS;

export class ChartView {
  private readonly heading = make("h2");
  private readonly headline = make("p", { className: "first-line", role: "status" });
  private readonly alarms = actionButton("alarms", verbatim(""), () => {
    this.element.close();
    this.showAlarms();
  });
  private readonly periods = (Object.keys(PERIODS) as Period[]).map((period) =>
    actionButton(period, PERIOD_WORDS[period], () => this.choose(period)),
  );
  private readonly save = actionButton("csv", { en: "Save CSV", zh: "保存 CSV" }, () => {
    if (this.row && this.chart) this.kit?.saveCsv(say(this.row.title), this.chart);
  });
  private readonly close = actionButton("close", { en: "Close", zh: "关闭" }, () => this.element.close());
  private readonly note = make("p", { className: "note", role: "status" });
  readonly element = make(
    "dialog",
    { className: "chart" },
    make("div", { className: "top" }, make("header", {}, this.heading, this.close), this.headline, this.alarms),
    make(
      "div",
      { className: "buttons" },
      make("span", { className: "selector", role: "group" }, ...this.periods),
      this.save,
    ),
    this.note,
    make("small", {}, KEY),
  );
  readonly refresher = new Refresher(() => this.read());
  private kit: typeof Kit | undefined;
  private figure: Kit.Figure | undefined;
  private row: Row | undefined;
  private period: Period = "hour";
  private chart: Chart | undefined;
  private unacked = 0;

  /** @param showAlarms brings the page's alarms into view */
  constructor(
    private readonly link: Pick<Link, "read">,
    private readonly showAlarms: () => void,
  ) {}

  open(row: Row): void {
    const { title, tag, station } = row;
    this.row = row;
    this.heading.replaceChildren(say(title), ...aside([tag, station].filter(Boolean).join(" · ")));
    this.element.ariaLabel = say(title);
    this.element.showModal();
    this.choose(this.period);
  }

  /** The dialog covers the page, so it repeats the page's first line, and counts the alarms that are not acknowledged. */
  showConcerns(headline: Row | undefined, unacked: number): void {
    const words = say(headline?.title ?? "");
    if (words !== this.headline.textContent) this.headline.textContent = words;
    this.headline.dataset.tone = headline?.tone;
    if (unacked > this.unacked) this.refresher.after(HEARTBEAT_MS);
    this.unacked = unacked;
    this.alarms.hidden = unacked === 0;
    this.alarms.textContent = say({
      en: `Show unacknowledged alarms (${unacked})`,
      zh: `查看未确认的报警（${unacked}）`,
    });
  }

  themeChanged(): void {
    this.figure?.draw();
  }

  /** What the page no longer shows has no chart either. */
  closeUnless(isShown: (key: string) => boolean): void {
    if (!this.row || isShown(this.row.key)) return;
    this.row = undefined;
    this.element.close();
    this.show(undefined, []);
  }

  private choose(period: Period): void {
    this.period = period;
    for (const button of this.periods) button.ariaPressed = String(button.dataset.action === period);
    this.show(undefined, [READING]);
    this.refresher.now();
  }

  private async read(): Promise<void> {
    const { row, period } = this;
    if (!row || !this.element.open || !this.element.isConnected) return;
    const noKit = await this.fetchKit();
    const { items, fault } = noKit ?? (await this.link.read("chart", { key: row.key, period }));
    if (row !== this.row || period !== this.period) return;
    const [chart] = items;
    // After a failed read the last chart stays. Its axis says when it ends.
    this.show(chart ?? this.chart, chart ? notesOf(chart) : [fault ?? READING]);
    this.refresher.after(chart ? restMs(chart) : TREND.everyMs);
  }

  /** @returns the answer, if it has failed */
  private async fetchKit(): Promise<Answer<never> | undefined> {
    if (this.kit) return undefined;
    const { items, fault } = await this.link.read("kit", {});
    if (fault) return { items: [], fault };
    this.kit = new Function(`${items.join()};return page`)() as typeof Kit;
    this.figure = new this.kit.Figure();
    this.note.after(this.figure.element);
    return undefined;
  }

  private show(chart: Chart | undefined, notes: readonly Text[]): void {
    this.chart = chart;
    this.save.disabled = !chart;
    this.note.textContent = say(joinTexts(notes));
    this.figure?.show(chart);
  }
}
