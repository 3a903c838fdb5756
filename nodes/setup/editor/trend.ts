const SVG = "http://www.w3.org/2000/svg";
const SPAN_MS = 20_000;
const WIDTH = 200;
const HEIGHT = 30;
/** The least range that fills the height, in counts, so that one step of the converter does not look like a jump. */
const LEAST_RANGE = 20;

/** The last few seconds of a value, scaled to fit. */
export class Trend {
  readonly element = document.createElementNS(SVG, "svg");
  private readonly line = document.createElementNS(SVG, "polyline");
  private points: { readonly at: number; readonly value: number }[] = [];

  constructor() {
    this.element.classList.add("rs485-trend");
    this.element.setAttribute("viewBox", `0 -2 ${WIDTH} ${HEIGHT + 4}`);
    this.element.setAttribute("preserveAspectRatio", "none");
    this.element.append(this.line);
  }

  /** Without a value it starts afresh, so that no line is drawn across a gap. */
  add(value: number | undefined, at: number): void {
    this.points = value === undefined ? [] : [...this.points.filter((point) => point.at > at - SPAN_MS), { at, value }];
    const values = this.points.map((point) => point.value);
    const low = Math.min(...values);
    const high = Math.max(...values);
    const y = (each: number): number => HEIGHT * (0.5 - (each - (low + high) / 2) / Math.max(high - low, LEAST_RANGE));
    this.line.setAttribute(
      "points",
      this.points
        .map((point) => `${(WIDTH * (1 - (at - point.at) / SPAN_MS)).toFixed(1)},${y(point.value).toFixed(1)}`)
        .join(" "),
    );
  }
}
