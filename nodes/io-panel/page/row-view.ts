import { Countdown } from "../../../lib/base/countdown";
import { TREND, type Offer, type Row, type Series } from "../protocol";
import { actionButton, arrange, aside, make, say, timeElement } from "./dom";
import { trendOf } from "./trend";

const UNKNOWN = { en: "unknown", zh: "未知" };
const LAST_KNOWN = { en: "It stood when the connection was lost.", zh: "连接断开时该项仍然存在。" };

const SHOW_CHART = { en: "Show its chart", zh: "查看曲线" };

/** Nothing of a row's last state stays, except that an alarm or a lost device is still listed. A stop can still be tried. */
function asUnknown(row: Row): Row {
  const listedOnly = row.section === "alarms" || row.section === "devices";
  const shown = listedOnly ? { state: undefined, notes: [{ text: LAST_KNOWN }] } : { state: UNKNOWN, notes: [] };
  // "End bypass" would tell of a bypass.
  const stops = row.offers.filter(({ stops, action }) => stops && !action.startsWith("end-bypass"));
  const offers = stops.map((offer) => ({ ...offer, selected: undefined }));
  return { ...row, ...shown, tone: "unknown", unacked: false, trend: undefined, timer: undefined, offers };
}

/** One row on the page. A button stays the same element for as long as it is offered, so no change loses a tap. */
export class RowView {
  readonly element = make("li");
  private readonly info = make("div", { className: "info" });
  /** Its trend and state. It is no `button`, since a tap on it does no harm, and `TapGuard` need not measure it. */
  private readonly value = make("span", { className: "charted", role: "button", tabIndex: 0, title: say(SHOW_CHART) });
  private readonly buttons = make("div", { className: "buttons" });
  private readonly selector = make("span", { className: "selector", role: "group" });
  private readonly left = make("p", { className: "left", hidden: true });
  private readonly countdown = new Countdown();
  private byAction = new Map<string, HTMLElement>();
  private samples: Series = [];
  private isKnown = true;

  constructor(
    private last: Row,
    private readonly choose: (row: Row, offer: Offer) => void,
    openChart: (row: Row) => void,
  ) {
    this.value.onclick = (): void => openChart(this.row);
    this.value.onkeydown = (event): void => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      openChart(this.row);
    };
    this.element.append(this.info, this.buttons);
    this.draw();
  }

  /** As it is shown. */
  get row(): Row {
    return this.isKnown ? this.last : asUnknown(this.last);
  }

  show(row: Row): void {
    this.last = row;
    this.draw();
  }

  setKnown(isKnown: boolean): void {
    if (isKnown === this.isKnown) return;
    this.isKnown = isKnown;
    this.draw();
  }

  setTrend(samples: Series): void {
    this.samples = samples;
    this.draw();
  }

  /** @param count how many samples are due. All but the last were missed, and leave a gap. */
  sample(count: number): void {
    if (this.last.trend === undefined) return;
    const missed = new Array<null>(Math.min(count - 1, TREND.samples)).fill(null);
    this.setTrend([...this.samples, ...missed, this.last.trend].slice(-TREND.samples));
  }

  /** @param now on the server's clock */
  countDown(now: number): void {
    const words = say(this.countdown.left(this.row.timer ?? {}, now)?.text ?? "");
    if (words === this.left.textContent) return;
    this.left.textContent = words;
    this.left.hidden = words === "";
  }

  private draw(): void {
    const { name, title, tag, station, tone, state, unacked = false, notes, timer, trend, offers } = this.row;
    Object.assign(this.element.dataset, { name, tone, unacked });
    this.value.ariaLabel = `${say(title)}: ${say(state ?? "")}`;
    this.value.replaceChildren(
      ...(trend === undefined ? [] : [trendOf([...this.samples.slice(1 - TREND.samples), trend])]),
      make("span", { className: "state" }, state ?? ""),
    );
    arrange(this.info, [
      make("span", { className: "title" }, title, ...aside([tag, station].filter(Boolean).join(" · "))),
      ...(state ? [this.value] : []),
      ...notes.map(({ text, time }) => make("p", {}, text, ...(time === undefined ? [] : [" ", timeElement(time)]))),
      ...(timer ? [this.left] : []),
    ]);
    this.drawButtons(offers);
  }

  private drawButtons(offers: readonly Offer[]): void {
    this.byAction = new Map(offers.map((offer) => [offer.action, this.buttonOf(offer)]));
    const all = [...this.byAction.values()];
    const positions = all.filter(({ ariaPressed }) => ariaPressed !== null);
    const others = all.filter(({ ariaPressed }) => ariaPressed === null);
    arrange(this.selector, positions);
    arrange(this.buttons, positions.length > 0 ? [this.selector, ...others] : others);
  }

  private buttonOf({ action, label, quiet, selected }: Offer): HTMLElement {
    const button = this.byAction.get(action) ?? actionButton(action, label, () => this.press(action));
    if (button.textContent !== say(label)) button.textContent = say(label);
    button.classList.toggle("quiet", quiet === true);
    button.ariaPressed = selected === undefined ? null : String(selected);
    return button;
  }

  private press(action: string): void {
    const { row } = this;
    const offer = row.offers.find((one) => one.action === action);
    if (offer) this.choose(row, offer);
  }
}
