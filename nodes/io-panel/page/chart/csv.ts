import { BYTE_ORDER_MARK, csvLines, type Cell } from "../../../../lib/base/csv";
import { localTime } from "../../../../lib/base/local-time";
import type { Chart } from "../../protocol";
import { make, say } from "../dom";

const PARTS = { min: { en: "least", zh: "最小" }, mean: { en: "mean", zh: "平均" }, max: { en: "most", zh: "最大" } };

const SHARE = { en: "share of the time", zh: "时间占比" };

type Column = readonly [heading: string, cells: readonly Cell[]];

/** One line for each span. What was unknown is left empty. */
function csvOf(name: string, chart: Chart): string {
  const { times, unit, limits, bands } = chart;
  const inUnit = unit ? ` (${unit})` : "";
  const columns: Column[] = [
    [say({ en: "Time", zh: "时间" }), times.map(localTime)],
    ...(["min", "mean", "max"] as const).map((part): Column => [`${name}, ${say(PARTS[part])}${inUnit}`, chart[part]]),
    ...limits.map(({ title, values }): Column => [say(title) + inUnit, values]),
    ...bands.map(({ title, values }): Column => [`${say(title)}, ${say(SHARE)}`, values]),
    // Local time has one hour twice in a year.
    ["UTC", times.map((time) => new Date(time).toISOString())],
  ];
  const lines = times.map((_, place) => columns.map(([, cells]) => cells[place]));
  return BYTE_ORDER_MARK + csvLines([columns.map(([heading]) => heading), ...lines]);
}

export function saveCsv(name: string, chart: Chart): void {
  const href = URL.createObjectURL(new Blob([csvOf(name, chart)], { type: "text/csv" }));
  make("a", { href, download: `${name} ${localTime(chart.end).replaceAll(":", "")}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
