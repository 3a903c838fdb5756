import { TREND, type Series } from "../protocol";
import { drawing } from "./drawing";

const HEIGHT = 20;

/** A new trend fills the width after so many samples, and is then squeezed as it grows. */
const FEWEST_SAMPLES = TREND.samples / 5;

/** The height stands for at least this part of the value, so that noise looks flat. */
const LEAST_SPAN = 0.05;

/** The last minutes of a value as a small line, newest at the right. It has a gap where the value was unknown. */
export function trendOf(samples: Series): SVGElement {
  const known = samples.filter((sample) => sample !== null);
  const low = Math.min(...known);
  const high = Math.max(...known);
  const span = Math.max(high - low, Math.abs(high) * LEAST_SPAN) || 1;
  const width = Math.max(samples.length, FEWEST_SAMPLES);
  const steps = samples.map((sample, index) => {
    if (sample === null) return "";
    const x = width - samples.length + index;
    const y = 0.5 + ((high + low) / 2 - sample) / span;
    return `${typeof samples[index - 1] === "number" ? "L" : "M"}${x + 1} ${(y * HEIGHT).toFixed(1)}h0`;
  });
  const svg = drawing(`1 0 ${width - 1} ${HEIGHT}`, { line: steps.join("") });
  svg.classList.add("trend");
  return svg;
}
