import { groupBy } from "../../../lib/base/group-by";
import { joinTexts, verbatim, type Text } from "../../../lib/base/text";
import { SECTIONS, type Offer, type Row, type Section } from "../protocol";
import { ChartView } from "./chart";
import { actionButton, arrange, make } from "./dom";
import { JournalView } from "./journal";
import { Link, NOT_SENT, type News, type Quality, type Socket } from "./link";
import { LoginView } from "./login-view";
import { Dialog } from "./question";
import { RowView } from "./row-view";
import type { Server } from "./server";

const HEADINGS: Readonly<Partial<Record<Section, Text>>> = {
  alarms: { en: "Alarms", zh: "报警" },
  devices: { en: "Lost devices", zh: "失联设备" },
  interlocks: { en: "Equipment", zh: "设备" },
  relays: { en: "Relays", zh: "继电器" },
  setpoints: { en: "Setpoints", zh: "设定值" },
  values: { en: "Values", zh: "数值" },
};

const DOUBTS = {
  connecting: { en: "Connecting…", zh: "正在连接…" },
  lost: { en: "No connection. Nothing here is known.", zh: "连接已断开，所有状态未知。" },
  refused: {
    en: "The login for this page has ended, or was refused. Reload the page to sign in.",
    zh: "本页面的登录已失效或被拒绝。请重新加载页面以登录。",
  },
};

/** What the page says in place of the headline while its values are not live. */
function doubtOf(quality: Quality): Text | undefined {
  if (quality.is !== "old") return quality.is === "live" ? undefined : DOUBTS[quality.is];
  return { en: `These values are ${quality.seconds} s old.`, zh: `这些是 ${quality.seconds} 秒前的数值。` };
}

const HEADLINE: Row = {
  key: "headline",
  section: "headline",
  name: "",
  title: verbatim(""),
  tone: "unknown",
  notes: [],
  offers: [],
};

const ENDED = { en: "That is no longer offered, so nothing was done.", zh: "该操作已不可用，因此未执行。" };

const offersAck = (row: Row | undefined): boolean => row?.offers.some(({ action }) => action === "ack") === true;

/** The whole page: its sections, the journal, the chart and the dialog. */
export class StationView {
  readonly element = make("div", { className: "page" });
  private rows = new Map<string, RowView>();
  private readonly sections = new Map(SECTIONS.map((section) => [section, this.addSection(section)]));
  private readonly dialog = new Dialog();
  private readonly journal: JournalView;
  private readonly chart: ChartView;
  private readonly ackAll = actionButton("ack-all", { en: "Acknowledge all", zh: "全部确认" }, () => {
    if (this.login.isNeeded) this.login.ask();
    else void this.acknowledgeAll();
  });
  private readonly doubt = this.viewOf(HEADLINE);
  private readonly login: LoginView;
  private quality: Quality = { is: "connecting" };
  readonly link: Link;

  constructor(socket: Socket, nodeId: string, server: Server) {
    const browser = {
      now: () => Date.now(),
      fetchTicket: (page: string) => server.fetchTicket(page),
      token: () => server.token(),
    };
    this.login = new LoginView(server, this.dialog, () => this.link.check());
    this.link = new Link(socket, nodeId, browser, {
      updated: (news) => this.updated(news),
      quality: (quality) => this.showQuality(quality),
      login: (login) => this.login.show(login),
    });
    this.journal = new JournalView(this.link);
    this.chart = new ChartView(this.link, () =>
      this.sections.get("alarms")?.element.scrollIntoView({ block: "center" }),
    );
    this.sections.get("headline")?.element.after(this.login.element);
    this.sections.get("alarms")?.element.querySelector("header")?.append(this.ackAll);
    this.element.append(this.journal.element, this.dialog.element, this.chart.element);
    this.showQuality(this.quality);
  }

  /** Call it at least once a second. */
  check(): void {
    this.link.check();
    this.journal.refresher.check();
    this.chart.refresher.check();
    this.countDown();
  }

  setDark(isDark: boolean): void {
    if (isDark === this.element.classList.contains("dark")) return;
    this.element.classList.toggle("dark", isDark);
    this.chart.themeChanged();
  }

  private viewOf(row: Row): RowView {
    return new RowView(
      row,
      (...chosen) => this.choose(...chosen),
      (tapped) => this.chart.open(tapped),
    );
  }

  private countDown(): void {
    const now = this.link.serverTime;
    if (now !== undefined) for (const view of this.rows.values()) view.countDown(now);
  }

  /** Old values are still shown. */
  private get isKnown(): boolean {
    return this.quality.is === "live" || this.quality.is === "old";
  }

  private get unacknowledged(): Row[] {
    return [...this.rows.values()].map(({ row }) => row).filter(offersAck);
  }

  /** Only those that the user has seen. They go one by one, since hundreds at once would hold up the server's polls. */
  private async acknowledgeAll(): Promise<void> {
    this.ackAll.disabled = true;
    for (const { key, title } of this.unacknowledged) {
      const fault = offersAck(this.rows.get(key)?.row) && (await this.link.command({ key, action: "ack" }));
      if (!fault) continue;
      this.dialog.tell(title, fault);
      break;
    }
    this.ackAll.disabled = false;
  }

  private addSection(section: Section): { element: HTMLElement; list: HTMLElement } {
    const heading = HEADINGS[section];
    const list = make("ul");
    const header = heading ? [make("header", {}, make("h2", {}, heading))] : [];
    const element = make("section", { className: section, role: heading ? null : "status" }, ...header, list);
    this.element.append(element);
    return { element, list };
  }

  private updated({ first, rows, order, trends, samples, journalChanged }: News): void {
    if (first) this.rows.clear();
    for (const row of rows) {
      const view = this.rows.get(row.key);
      if (view) view.show(row);
      else this.rows.set(row.key, this.viewOf(row));
    }
    if (order.length > 0) {
      const views = order.flatMap((key) => this.rows.get(key) ?? []);
      this.rows = new Map(views.map((view) => [view.row.key, view]));
    }
    if (samples > 0) for (const view of this.rows.values()) view.sample(samples);
    for (const [key, trend] of trends) this.rows.get(key)?.setTrend(trend);
    this.countDown();
    if (first || journalChanged) this.journal.changed();
    if (order.length > 0 || rows.length > 0) this.layOut();
  }

  private showQuality(quality: Quality): void {
    const doubt = doubtOf(quality);
    this.quality = quality;
    this.element.dataset.quality = quality.is;
    if (quality.is === "refused") this.rows.clear();
    for (const view of this.rows.values()) view.setKnown(this.isKnown);
    if (doubt) this.doubt.show({ ...HEADLINE, title: doubt });
    this.journal.setDoubt(this.isKnown ? undefined : doubt);
    this.layOut();
  }

  private layOut(): void {
    const bySection = groupBy(this.rows.values(), ({ row }) => row.section);
    if (this.quality.is !== "live") bySection.set("headline", [this.doubt]);
    for (const [section, { element, list }] of this.sections) {
      const wanted = bySection.get(section)?.map((view) => view.element) ?? [];
      arrange(list, wanted);
      element.hidden = wanted.length === 0;
    }
    this.ackAll.hidden = this.unacknowledged.length < 2;
    const unacked = bySection.get("alarms")?.filter(({ row }) => row.unacked) ?? [];
    this.chart.showConcerns(bySection.get("headline")?.[0]?.row, unacked.length);
    this.chart.closeUnless((key) => this.rows.has(key));
    // A question must not outlast the state in which it was asked.
    const { subject } = this.dialog;
    const row = subject && this.rows.get(subject.key)?.row;
    if (subject && !row?.offers.some(({ action }) => action === subject.action))
      this.dialog.tell(row?.title ?? "", subject.fault ?? (this.isKnown ? ENDED : NOT_SENT));
  }

  private choose({ key, title, station }: Row, offer: Offer): void {
    const send = (value?: number | string): Promise<Text | undefined> =>
      this.link.command({ key, action: offer.action, value }, offer.stops);
    const where = station ? [verbatim(station)] : [];
    const sendAtOnce = async (): Promise<void> => {
      const fault = await send();
      if (!fault) return;
      if (this.login.isNeeded) this.login.ask(stop);
      else this.dialog.tell(title, fault);
    };
    const stop = offer.stops && { title, send: () => void sendAtOnce() };
    if (this.login.isNeeded) this.login.ask(stop);
    else if (offer.question) this.dialog.ask(key, offer, joinTexts([...where, offer.question], ": "), send);
    else void sendAtOnce();
  }
}
