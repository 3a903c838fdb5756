import { TREND } from "../protocol";

const SVG = "http://www.w3.org/2000/svg";
const HEIGHT = 20;

/** A new trend fills the width after so many samples, and is then squeezed as it grows. */
const FEWEST_SAMPLES = TREND.samples / 5;

/** The height stands for at least this part of the value, so that noise looks flat. */
const LEAST_SPAN = 0.05;

/** The last minutes of a value as a small line, newest at the right. It has a gap where the value was unknown. */
export function trendOf(samples: readonly (number | null)[]): SVGElement {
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
  const create = (tag: string): Element => document.createElementNS(SVG, tag);
  const svg = document.createElementNS(SVG, "svg");
  const path = create("path");
  const title = create("title");
  svg.setAttribute("viewBox", `1 0 ${width - 1} ${HEIGHT}`);
  svg.setAttribute("preserveAspectRatio", "none");
  path.setAttribute("d", steps.join(""));
  title.textContent = known.length > 0 ? `${low} … ${high}` : "";
  svg.append(title, path);
  return svg;
}
