import { TREND, type Offer, type Row } from "../protocol";
import { actionButton, aside, make, timeElement } from "./dom";
import { trendOf } from "./trend";

const UNKNOWN = { en: "unknown", zh: "未知" };
const LAST_KNOWN = { en: "It stood when the connection was lost.", zh: "连接断开时该项仍然存在。" };

/** One row on the page. Its buttons are replaced only when its offers change, so a changing value loses no tap. */
export class RowView {
  readonly element = make("li");
  private readonly info = make("div", { className: "info" });
  private readonly buttons = make("div", { className: "buttons" });
  private offersShown = "";

  constructor(
    public row: Row,
    private samples: readonly (number | null)[],
    private readonly choose: (row: Row, offer: Offer) => void,
  ) {
    this.element.append(this.info, this.buttons);
    this.show(row);
  }

  show(row: Row): void {
    const { name, title, tag, station, tone, state, unacked = false, notes, trend, offers } = (this.row = row);
    Object.assign(this.element.dataset, { name, tone, unacked });
    this.info.replaceChildren(
      make("span", { className: "title" }, title, ...aside([tag, station].filter(Boolean).join(" · "))),
      ...(trend === undefined ? [] : [trendOf([...this.samples.slice(1 - TREND.samples), trend])]),
      ...(state ? [make("span", { className: "state" }, state)] : []),
      ...notes.map(({ text, time }) => make("p", {}, text, ...(time === undefined ? [] : [" ", timeElement(time)]))),
    );
    if (this.offersShown === (this.offersShown = JSON.stringify(offers))) return;
    const positions = offers.filter(({ selected }) => selected !== undefined).map((offer) => this.buttonOf(offer));
    this.buttons.replaceChildren(
      ...(positions.length > 0 ? [make("span", { className: "selector", role: "group" }, ...positions)] : []),
      ...offers.filter(({ selected }) => selected === undefined).map((offer) => this.buttonOf(offer)),
    );
  }

  sample(): void {
    if (this.row.trend === undefined) return;
    this.samples = [...this.samples, this.row.trend].slice(-TREND.samples);
    this.show(this.row);
  }

  /** Nothing of its last state stays, except that an alarm or a lost device is still listed. */
  showLost(): void {
    const { row } = this;
    const listedOnly = row.section === "alarms" || row.section === "devices";
    const shown = listedOnly ? { state: undefined, notes: [{ text: LAST_KNOWN }] } : { state: UNKNOWN, notes: [] };
    this.show({ ...row, ...shown, tone: "unknown", unacked: false, trend: undefined, offers: [] });
  }

  private buttonOf(offer: Offer): HTMLElement {
    const button = actionButton(offer.action, offer.label, ({ detail: taps }) => {
      // An acknowledged alarm makes way for the next, which the second tap of a double tap would acknowledge unread.
      if (taps < 2 || offer.action !== "ack") this.choose(this.row, offer);
    });
    if (offer.selected !== undefined) button.ariaPressed = String(offer.selected);
    return button;
  }
}
