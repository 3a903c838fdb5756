// One tag in a timing chart. True is a high line over a filled band, false a low line, and unknown a hatched band.
import type { Text } from "../../../../lib/base/text";
import type { TagValue } from "../../../../lib/tags/reading";
import type { Trace } from "../../../../lib/testing/result";
import { say } from "../../../editor";
import { stopwatch } from "./elapsed";
import { svg } from "./svg";
import type { TimeScale } from "./time-scale";

export const LANE_HEIGHT = 38;
const HIGH = 8;
const LOW = 30;
/** A number's line stays under its figures. */
const HIGHEST_NUMBER = 17;
const CHARACTER_WIDTH = 6.5;
/** Room after the failure, in which the values at that moment show. */
export const TAIL_WIDTH = 14;

export const STATE_WORDS = {
  true: { en: "true", zh: "真" },
  false: { en: "false", zh: "假" },
  unknown: { en: "unknown", zh: "未知" },
};

interface Segment {
  readonly atMs: number;
  readonly value: TagValue | null;
  readonly left: number;
  readonly right: number;
}

/** Text and hatching are placed by percentages, so that they keep their shape when the chart is stretched. */
export const share = (scale: TimeScale, x: number): string => `${((100 * x) / (scale.width + TAIL_WIDTH)).toFixed(3)}%`;

export function valueWords(value: TagValue | null | undefined, unit = ""): Text | string {
  if (typeof value === "number") return `${Number(value.toPrecision(6))} ${unit}`.trim();
  if (typeof value === "boolean") return value ? STATE_WORDS.true : STATE_WORDS.false;
  return STATE_WORDS.unknown;
}

function segmentsOf({ points }: Trace, scale: TimeScale): Segment[] {
  return points.map(([atMs, value], index) => {
    const next = points[index + 1];
    return { atMs, value, left: scale.at(atMs), right: next ? scale.at(next[0]) : scale.width + TAIL_WIDTH };
  });
}

function heightsOf({ points }: Trace): (value: TagValue) => number {
  const numbers = points.flatMap(([, value]) => (typeof value === "number" ? value : []));
  const least = Math.min(...numbers);
  const range = Math.max(...numbers) - least;
  return (value) => {
    if (typeof value !== "number") return value ? HIGH : LOW;
    return LOW - (LOW - HIGHEST_NUMBER) * (range > 0 ? (value - least) / range : 0.5);
  };
}

/** It has a gap wherever the value is unknown. */
function line(trace: Trace, segments: readonly Segment[], scale: TimeScale): SVGElement {
  const heightOf = heightsOf(trace);
  const moves = segments.flatMap(({ value, left, right }, index) => {
    if (value === null) return [];
    const begins = (segments[index - 1]?.value ?? null) === null;
    return `${begins ? "M" : "L"}${left.toFixed(1)} ${heightOf(value).toFixed(1)}H${right.toFixed(1)}`;
  });
  const viewBox = `0 0 ${scale.width + TAIL_WIDTH} ${LANE_HEIGHT}`;
  const path = svg("path", { class: "rs485-chart-line", d: moves.join("") });
  return svg("svg", { viewBox, preserveAspectRatio: "none", height: LANE_HEIGHT }, path);
}

function band({ atMs, value, left, right }: Segment, trace: Trace, scale: TimeScale, hatching: string): SVGElement {
  const state = value === null ? "unknown" : typeof value === "number" ? "number" : String(value);
  const place = { x: share(scale, left), width: share(scale, right - left), y: HIGH, height: LOW - HIGH };
  const title = svg("title", {}, `${stopwatch(atMs)} · ${say(valueWords(value, trace.unit))}`);
  return svg("rect", { ...place, "data-state": state, ...(value === null && { fill: `url(#${hatching})` }) }, title);
}

/** A number, or the question mark of an unknown value, where there is room for it. */
function figure({ value, left, right }: Segment, scale: TimeScale): SVGElement[] {
  if (typeof value === "boolean") return [];
  const text = value === null ? "?" : say(valueWords(value));
  if (right - left < (text.length + 1) * CHARACTER_WIDTH) return [];
  return [
    svg("text", { x: share(scale, left), dx: 3, y: value === null ? 23 : 13, class: "rs485-chart-figure" }, text),
  ];
}

/** @param hatching the id of the pattern for unknown values */
export function lane(trace: Trace, scale: TimeScale, top: number, hatching: string): SVGElement {
  const segments = segmentsOf(trace, scale);
  return svg(
    "g",
    { transform: `translate(0 ${top})`, "data-trace": trace.name },
    ...segments.map((segment) => band(segment, trace, scale, hatching)),
    line(trace, segments, scale),
    ...segments.flatMap((segment) => figure(segment, scale)),
  );
}
