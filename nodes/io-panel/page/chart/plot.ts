// A tag's line with its axes and limits, drawn by uPlot.
import uPlot from "uplot";
import { DAY_MS } from "../../../../lib/base/fields";
import { localMs, MINUTE_MS } from "../../../../lib/base/time-zone";
import { TREND, type Chart, type Series, type Tone } from "../../protocol";
import { say } from "../dom";
import { amountWords, endOf, FORMATS, OFF, ON, timeOf } from "./words";

type Points = (number | null | undefined)[];

const FONT_PX = 12;
const font = (scale = 1): string => `${FONT_PX * scale}px system-ui, sans-serif`;

/** The time axis covers at least one of the shortest spans. */
export const timeRange = ({ times, end }: Chart): [from: number, to: number] => [
  Math.min(times[0] ?? end, end - TREND.everyMs),
  end,
];

/** Midnight is named by its date. */
function tickWords(time: number, stepMs: number): string {
  if (localMs(time) % DAY_MS === 0 || stepMs >= DAY_MS) return FORMATS.day.format(time);
  return (stepMs < MINUTE_MS ? FORMATS.second : FORMATS.minute).format(time);
}

/** The page's own colours, as its theme has them now. */
class Colours {
  private readonly style: CSSStyleDeclaration;

  constructor(element: HTMLElement) {
    this.style = getComputedStyle(element);
  }

  get(name: string): string {
    return this.style.getPropertyValue(`--${name}`);
  }

  of(tone: Tone): string {
    return this.get(tone === "quiet" ? "faint" : tone);
  }
}

/** A bar from the least to the most of each span. It is never too small to see, so no peak and no lone span is lost. */
function drawExtremes(plot: uPlot, chart: Chart, colours: Colours): void {
  const { ctx } = plot;
  const least = 2 * uPlot.pxRatio;
  ctx.beginPath();
  chart.times.forEach((time, place) => {
    const min = chart.min[place] ?? null;
    const max = chart.max[place] ?? null;
    if (min === null || max === null) return;
    const isAlone = typeof chart.mean[place - 1] !== "number" && typeof chart.mean[place + 1] !== "number";
    if (min === max && !isAlone) return;
    const left = plot.valToPos(time, "x", true);
    const top = plot.valToPos(max, "y", true);
    const width = plot.valToPos(endOf(chart, place), "x", true) - left;
    ctx.rect(left, top, Math.max(width, least), Math.max(plot.valToPos(min, "y", true) - top, least));
  });
  ctx.save();
  Object.assign(ctx, { fillStyle: colours.get("ink"), globalAlpha: 0.28 });
  ctx.fill();
  ctx.restore();
}

/** Each name stands above the left end of its line, unless another is there. The list below the chart has them all. */
function nameLimits(plot: uPlot, { limits }: Chart, colours: Colours): void {
  const { ctx, bbox } = plot;
  const scale = uPlot.pxRatio;
  const taken: number[] = [];
  ctx.save();
  Object.assign(ctx, { font: font(scale), textAlign: "left", textBaseline: "bottom", lineJoin: "round" });
  Object.assign(ctx, { strokeStyle: colours.get("paper"), lineWidth: 3 * scale });
  ctx.setLineDash([]);
  for (const { title, tone, values } of limits) {
    const value = values.find((each) => each !== null);
    if (value === undefined) continue;
    const y = plot.valToPos(value, "y", true) - scale;
    if (taken.some((other) => Math.abs(other - y) < FONT_PX * scale)) continue;
    taken.push(y);
    ctx.fillStyle = colours.of(tone);
    ctx.strokeText(say(title), bbox.left + 4 * scale, y);
    ctx.fillText(say(title), bbox.left + 4 * scale, y);
  }
  ctx.restore();
}

/** Wide enough for the largest number, and for one digit more. */
function axisWidth({ min, max, limits }: Chart): number {
  const numbers = [min, max, ...limits.map(({ values }) => values)].flat().filter((value) => value !== null);
  const ends = numbers.length > 0 ? [Math.min(...numbers), Math.max(...numbers)] : [];
  return 12 + 7 * Math.max(4, ...ends.map((value) => amountWords(value).length + 1));
}

/** Fills `host`, whose size the stylesheet sets. */
export function drawPlot(host: HTMLElement, chart: Chart): uPlot {
  const { times, mean, limits, unit, isSwitch } = chart;
  const colours = new Colours(host);
  const lines = { stroke: colours.get("line"), width: 0.5 };
  const axis = { stroke: colours.get("faint"), font: font(), grid: lines, ticks: { ...lines, size: 4 } };
  const numbers: uPlot.Axis = { values: (_, ticks) => ticks.map(String), label: unit || undefined };
  const states: uPlot.Axis = { splits: [0, 1], values: [say(OFF), say(ON)] };
  const steps = { points: { show: false }, paths: uPlot.paths.stepped?.({ align: 1 }) };
  const line = isSwitch ? steps : { points: { show: false } };
  // The least and the most are series only so that the scale has room for their bars.
  const edge = { ...line, width: 0 };
  const options: uPlot.Options = {
    width: host.clientWidth,
    height: host.clientHeight,
    ms: 1,
    padding: [FONT_PX + 4, 26, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: { x: { range: timeRange(chart) }, y: isSwitch ? { range: [-0.1, 1.1] } : {} },
    axes: [
      { ...axis, size: 26, space: 64, values: (_, ticks, _axis, _space, step) => ticks.map((t) => tickWords(t, step)) },
      {
        ...axis,
        size: isSwitch ? 56 : axisWidth(chart),
        labelSize: 16,
        labelFont: font(),
        ...(isSwitch ? states : numbers),
      },
    ],
    series: [
      {},
      ...limits.map(({ tone }) => ({ ...steps, stroke: colours.of(tone), dash: [8, 6] })),
      { ...edge },
      { ...edge },
      { ...line, stroke: colours.get("ink"), width: 1.75 },
    ],
    hooks: {
      drawAxes: [(plot) => drawExtremes(plot, chart, colours)],
      draw: [(plot) => nameLimits(plot, chart, colours)],
    },
  };
  // A step changes where its span begins, and a mean lies at the middle. uPlot passes over what is undefined.
  const xs = [...times.flatMap((time, place) => [time, timeOf(chart, place)]), chart.end];
  const asSteps = (values: Series): Points => [...values.flatMap((value) => [value, value]), values.at(-1)];
  const asMeans = (values: Series): Points => [...values.flatMap((value) => [undefined, value]), undefined];
  const series = [...limits.map(({ values }) => values), chart.min, chart.max].map(asSteps);
  return new uPlot(options, [xs, ...series, (isSwitch ? asSteps : asMeans)(mean)], host);
}
