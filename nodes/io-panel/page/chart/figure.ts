// A chart as it is seen: the plot, the bands below it, and a cursor that reads both.
import type uPlot from "uplot";
import type { Chart, NamedSeries } from "../../protocol";
import { make, say } from "../dom";
import { drawing } from "../drawing";
import { drawPlot, timeRange } from "./plot";
import { amountWords, endOf, shareWords, spanWords, timeOf, valueWords } from "./words";

/** By how many spans each key moves the cursor. */
const KEYS: Readonly<Record<string, number>> = {
  ArrowLeft: -1,
  ArrowRight: 1,
  PageDown: -10,
  PageUp: 10,
  Home: -Infinity,
  End: Infinity,
};

/** Full where it was on, paler where it was on for part of a span, and empty where it was unknown. */
function stripOf(chart: Chart, { values }: NamedSeries): SVGElement {
  const [from, to] = timeRange(chart);
  const x = (time: number): string => ((1000 * (time - from)) / (to - from)).toFixed(2);
  const paths = { known: "", little: "", much: "", full: "" };
  values.forEach((share, place) => {
    if (share === null) return;
    const box = `M${x(chart.times[place] ?? from)} 0H${x(endOf(chart, place))}V1H${x(chart.times[place] ?? from)}z`;
    paths.known += box;
    if (share > 0) paths[share === 1 ? "full" : share < 0.5 ? "little" : "much"] += box;
  });
  return drawing("0 0 1000 1", paths);
}

function entryOf({ title, tone }: NamedSeries, ...more: Element[]): HTMLElement {
  const entry = make("div", {}, make("span", {}, title), make("output", { ariaLive: "off" }), ...more);
  entry.dataset.tone = tone;
  return entry;
}

export class Figure {
  private readonly readout = make("p", { className: "readout" });
  private readonly host = make("div", { className: "plot" });
  private readonly bands = make("div", { className: "bands" });
  private readonly limits = make("div", { className: "limits" });
  private readonly area = make(
    "div",
    { className: "area", tabIndex: 0, role: "slider", ariaLabel: say({ en: "Time", zh: "时间" }), ariaValueMin: "0" },
    this.host,
    this.bands,
    make("div", { className: "cursor" }),
  );
  readonly element = make("div", { hidden: true }, this.readout, this.area, this.limits);
  private chart: Chart | undefined;
  private plot: uPlot | undefined;
  /** Where the cursor stands. Without it, the newest span is read. */
  private time: number | undefined;

  constructor() {
    this.area.onpointerdown = (event): void => this.point(event);
    this.area.onpointermove = (event): void => this.point(event);
    this.area.onkeydown = (event): void => this.step(event);
    this.area.onpointerleave = ({ pointerType }): void => {
      if (pointerType === "mouse") this.moveTo(undefined);
    };
    new ResizeObserver(() => this.draw()).observe(this.host);
  }

  show(chart: Chart | undefined): void {
    this.chart = chart;
    this.element.hidden = !chart;
    this.host.classList.toggle("switch", chart?.isSwitch === true);
    if (!chart) this.time = undefined;
    this.draw();
  }

  /** Call it when the theme has changed, since a canvas does not follow it. */
  draw(): void {
    const { chart } = this;
    this.plot?.destroy();
    this.plot = chart && drawPlot(this.host, chart);
    if (!chart) return;
    this.bands.replaceChildren(...chart.bands.map((band) => entryOf(band, stripOf(chart, band))));
    this.limits.replaceChildren(...chart.limits.map((limit) => entryOf(limit)));
    this.moveTo(this.time);
    // uPlot lays itself out in a microtask. The bands then take the edges of its plotting area.
    queueMicrotask(() => {
      const { left = "0", width = "100%" } = this.plot?.over.style ?? {};
      this.element.style.setProperty("--left", left);
      this.element.style.setProperty("--width", width);
    });
  }

  private get place(): number {
    const { times = [] } = this.chart ?? {};
    return Math.max(
      times.findLastIndex((start) => start <= (this.time ?? Infinity)),
      0,
    );
  }

  private point({ clientX }: PointerEvent): void {
    const { plot } = this;
    if (plot) this.moveTo(plot.posToVal(clientX - plot.over.getBoundingClientRect().left, "x"));
  }

  private step(event: KeyboardEvent): void {
    const spans = KEYS[event.key];
    if (spans === undefined) return;
    event.preventDefault();
    this.moveTo(this.chart?.times[Math.max(this.place + spans, 0)]);
  }

  private moveTo(time: number | undefined): void {
    this.time = time;
    const { chart, place, area } = this;
    if (!chart) return;
    const [from, to] = timeRange(chart);
    const when = spanWords(chart, place);
    const value = valueWords(chart, place);
    this.readout.replaceChildren(make("b", {}, value), " ", make("span", {}, when));
    this.bands.querySelectorAll("output").forEach((output, index) => {
      const band = chart.bands[index];
      output.value = shareWords(band?.values[place], band?.tone);
    });
    this.limits.querySelectorAll("output").forEach((output, index) => {
      output.value = amountWords(chart.limits[index]?.values[place], chart.unit);
    });
    area.style.setProperty("--at", String((timeOf(chart, place) - from) / (to - from)));
    area.classList.toggle("pointed", time !== undefined);
    area.ariaValueMax = String(chart.times.length - 1);
    area.ariaValueNow = String(place);
    area.ariaValueText = `${when}: ${value}`;
  }
}
