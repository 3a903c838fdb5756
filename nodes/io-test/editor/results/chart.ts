// The timing chart of a failure: a lane for each tag, the steps above, and the time below.
import type { Chart, Trace } from "../../../../lib/testing/result";
import { el, say } from "../../../editor";
import { roughly, stopwatch } from "./elapsed";
import { lane, LANE_HEIGHT, share, STATE_WORDS, TAIL_WIDTH, valueWords } from "./lane";
import { svg } from "./svg";
import { TimeScale } from "./time-scale";

/** Of the line of step numbers. */
const HEAD_HEIGHT = 18;
const AXIS_HEIGHT = 34;
const STEP_LABEL_WIDTH = 34;
const TIME_CHARACTER_WIDTH = 6;

const WORDS = {
  title: { en: "Timing chart, up to the failure", zh: "时序图（至失败时刻）" },
  step: { en: "step", zh: "步骤" },
  time: { en: "time (h:min:s)", zh: "时间（时:分:秒）" },
  cut: { en: "time that is cut short", zh: "被压缩的时间" },
};

let charts = 0;

function hatchingOf(id: string): SVGElement {
  const tile = { id, width: 5, height: 5, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" };
  return svg("defs", {}, svg("pattern", tile, svg("path", { class: "rs485-chart-hatch", d: "M1 0V5" })));
}

function upright(scale: TimeScale, x: number, y1: number, y2: number, className: string): SVGElement {
  return svg("line", { x1: share(scale, x), x2: share(scale, x), y1, y2, class: className });
}

/** Steps that begin close together share a label, such as "1–3". */
function stepMarks({ steps, fromMs }: Chart, scale: TimeScale, bottom: number): SVGElement[] {
  const shown = steps.filter(({ atMs }) => atMs >= fromMs).map(({ step, atMs }) => ({ step, x: scale.at(atMs) }));
  const labels: { first: number; last: number; x: number }[] = [];
  for (const { step, x } of shown) {
    const open = labels.at(-1);
    if (open && x - open.x < STEP_LABEL_WIDTH) open.last = step;
    else labels.push({ first: step, last: step, x });
  }
  return [
    ...[...new Set(shown.map(({ x }) => x))].map((x) => upright(scale, x, 4, bottom, "rs485-chart-step")),
    ...labels.map(({ first, last, x }) => {
      const text = first === last ? String(first) : `${first}–${last}`;
      const isAtEnd = scale.width + TAIL_WIDTH - x < text.length * TIME_CHARACTER_WIDTH + 3;
      const side = isAtEnd ? { dx: -3, "text-anchor": "end" } : { dx: 3, "text-anchor": "start" };
      return svg("text", { x: share(scale, x), y: 12, class: "rs485-chart-figure", ...side }, text);
    }),
  ];
}

function cuts(scale: TimeScale, bottom: number): SVGElement[] {
  return scale.stretches
    .filter(({ isCut }) => isCut)
    .flatMap(({ fromMs, toMs, left, right }) => {
      const place = { x: share(scale, left), width: share(scale, right - left), y: HEAD_HEIGHT };
      const middle = { x: share(scale, (left + right) / 2), "text-anchor": "middle" };
      return [
        svg("rect", { ...place, height: bottom - HEAD_HEIGHT, class: "rs485-chart-cut" }),
        svg("text", { ...middle, y: bottom + 4, class: "rs485-chart-break" }, "//"),
        svg("text", { ...middle, y: bottom + 29 }, say(roughly(toMs - fromMs))),
      ];
    });
}

/** The times of the events, for as many as there is room. The failure's and the first come before all others. */
function axis({ fromMs, toMs }: Chart, scale: TimeScale, bottom: number): SVGElement[] {
  const taken: (readonly [left: number, right: number])[] = [];
  const times = new Set([toMs, fromMs, ...scale.stretches.map((stretch) => stretch.fromMs).reverse()]);
  const ticks = [...times].flatMap((ms) => {
    const text = stopwatch(ms);
    const x = ms === toMs ? scale.width : scale.at(ms);
    const width = (text.length + 1) * TIME_CHARACTER_WIDTH;
    const anchor = ms === toMs ? "end" : ms === fromMs ? "start" : "middle";
    const left = x - { start: 0, middle: width / 2, end: width }[anchor];
    if (taken.some(([from, to]) => left < to && left + width > from)) return [];
    taken.push([left, left + width]);
    return [
      upright(scale, x, bottom, bottom + 5, "rs485-chart-axis"),
      svg("text", { x: share(scale, x), y: bottom + 16, "text-anchor": anchor }, text),
    ];
  });
  return [svg("line", { x1: 0, x2: "100%", y1: bottom, y2: bottom, class: "rs485-chart-axis" }), ...ticks];
}

/** With its value at the failure. */
function laneName({ name, unit, points }: Trace): HTMLElement {
  const element = el("div", "", el("b", "", name), el("span", "", valueWords(points.at(-1)?.[1], unit)));
  element.title = name;
  element.style.height = `${LANE_HEIGHT}px`;
  return element;
}

function legend(scale: TimeScale): HTMLElement {
  const hasCuts = scale.stretches.some(({ isCut }) => isCut);
  const entries = Object.entries({ ...STATE_WORDS, ...(hasCuts && { cut: WORDS.cut }) });
  const samples = entries.map(([state, words]) => el("span", "", el("i", `rs485-sample-${state}`), words));
  return el("div", "rs485-chart-legend", ...samples);
}

export function timingChart(chart: Chart): HTMLElement {
  const { traces } = chart;
  const scale = new TimeScale(chart);
  const hatching = `rs485-hatching-${++charts}`;
  const bottom = HEAD_HEIGHT + traces.length * LANE_HEIGHT;
  const drawing = svg(
    "svg",
    { role: "img", "aria-label": say(WORDS.title), width: "100%", height: bottom + AXIS_HEIGHT },
    hatchingOf(hatching),
    ...axis(chart, scale, bottom),
    ...cuts(scale, bottom),
    ...stepMarks(chart, scale, bottom),
    ...traces.map((trace, index) => lane(trace, scale, HEAD_HEIGHT + index * LANE_HEIGHT, hatching)),
    upright(scale, scale.width, HEAD_HEIGHT, bottom, "rs485-chart-failure"),
  );
  drawing.style.minWidth = `${Math.ceil(scale.width + TAIL_WIDTH)}px`;
  const head = el("small", "", WORDS.step);
  head.style.height = `${HEAD_HEIGHT}px`;
  const names = el("div", "rs485-chart-names", head, ...traces.map(laneName), el("small", "", WORDS.time));
  return el("div", "rs485-chart", names, el("div", "rs485-chart-scroller", drawing), legend(scale));
}
