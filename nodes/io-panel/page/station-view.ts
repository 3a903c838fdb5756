import { joinTexts, verbatim, type Text } from "../../../lib/base/text";
import { SECTIONS, type Offer, type Row, type Section, type Update } from "../protocol";
import { actionButton, arrange, make } from "./dom";
import { JournalView } from "./journal";
import { Link, NOT_SENT, type Socket } from "./link";
import { Dialog } from "./question";
import { RowView } from "./row-view";

const HEADINGS: Readonly<Partial<Record<Section, Text>>> = {
  alarms: { en: "Alarms", zh: "报警" },
  devices: { en: "Lost devices", zh: "失联设备" },
  interlocks: { en: "Equipment", zh: "设备" },
  relays: { en: "Relays", zh: "继电器" },
  setpoints: { en: "Setpoints", zh: "设定值" },
  values: { en: "Values", zh: "数值" },
};

const unknownHeadline = (title: Text): Row => ({
  ...{ key: "headline", section: "headline", name: "", tone: "unknown", notes: [], offers: [] },
  title,
});

const CONNECTING = unknownHeadline({ en: "Connecting…", zh: "正在连接…" });
const LOST = unknownHeadline({ en: "No connection. Nothing here is known.", zh: "连接已断开，所有状态未知。" });
const ENDED = { en: "That is no longer offered, so nothing was done.", zh: "该操作已不可用，因此未执行。" };

const offersAck = (row: Row | undefined): boolean => row?.offers.some(({ action }) => action === "ack") === true;

/** The whole page: its sections, the journal and the dialog. */
export class StationView {
  readonly element = make("div", { className: "page" });
  private rows = new Map<string, RowView>();
  private readonly sections = new Map(SECTIONS.map((section) => [section, this.addSection(section)]));
  private readonly dialog = new Dialog();
  private readonly journal = new JournalView((limit) => this.link.send({ op: "journal", limit }));
  private readonly ackAll = actionButton("ack-all", { en: "Acknowledge all", zh: "全部确认" }, () => {
    void this.acknowledgeAll();
  });
  private readonly link: Link;

  constructor(socket: Socket, nodeId: string) {
    this.sections.get("alarms")?.element.querySelector("header")?.append(this.ackAll);
    this.element.append(this.journal.element, this.dialog.element);
    this.take({ rows: [CONNECTING], order: [CONNECTING.key] });
    this.link = new Link(socket, nodeId, {
      updated: (update, first) => this.updated(update, first),
      journal: (message) => this.journal.show(message),
      lost: () => this.lost(),
    });
  }

  close(): void {
    this.link.close();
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
    const [heading, list] = [HEADINGS[section], make("ul")];
    const header = heading ? [make("header", {}, make("h2", {}, heading))] : [];
    const element = make("section", { className: section, role: heading ? null : "status" }, ...header, list);
    this.element.append(element);
    return { element, list };
  }

  private updated(update: Update, first: boolean): void {
    if (first) this.rows.clear();
    this.element.dataset.connected = "true";
    this.take(update);
    if (update.sample) for (const view of this.rows.values()) view.sample();
    if (update.journalChanged || first) this.journal.refresh();
  }

  private lost(): void {
    this.element.dataset.connected = "false";
    for (const view of this.rows.values()) view.showLost();
    this.journal.show({ type: "journal", lines: [], fault: LOST.title });
    this.take({ rows: [LOST] });
  }

  private take({ rows = [], order, trends = {} }: Pick<Update, "rows" | "order" | "trends">): void {
    for (const row of rows) {
      const view = this.rows.get(row.key);
      if (view) view.show(row);
      else this.rows.set(row.key, new RowView(row, trends[row.key] ?? [], (...chosen) => this.choose(...chosen)));
    }
    const before = this.rows;
    if (order)
      this.rows = new Map(order.flatMap((key) => (before.has(key) ? [[key, before.get(key) as RowView]] : [])));
    if (order || rows.length > 0) this.layOut();
  }

  private layOut(): void {
    const views = [...this.rows.values()];
    for (const [section, { element, list }] of this.sections) {
      const wanted = views.filter(({ row }) => row.section === section).map((view) => view.element);
      arrange(list, wanted);
      element.hidden = wanted.length === 0;
    }
    this.ackAll.hidden = this.unacknowledged.length < 2;
    // A question must not outlast the state in which it was asked.
    const { subject } = this.dialog;
    const row = subject && this.rows.get(subject.key)?.row;
    if (subject && !row?.offers.some(({ action }) => action === subject.action))
      this.dialog.tell(row?.title ?? "", this.element.dataset.connected === "true" ? ENDED : NOT_SENT);
  }

  private choose({ key, title, station }: Row, offer: Offer): void {
    const send = (value?: number | string): Promise<Text | undefined> =>
      this.link.command({ key, action: offer.action, value });
    const where = station ? [verbatim(station)] : [];
    if (offer.question) this.dialog.ask(key, offer, joinTexts([...where, offer.question], ": "), send);
    else void send().then((fault) => fault && this.dialog.tell(title, fault));
  }
}
