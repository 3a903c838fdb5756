import { joinTexts, verbatim, type Text } from "../../../lib/base/text";
import type { Tone } from "../protocol";
import { spansStations, type LiveRow } from "./row";

/** Worst first. */
const TONES: readonly Tone[] = ["critical", "high", "trouble", "medium", "low", "unknown", "notice"];

/** The headline names so many concerns, and counts the rest. */
const MOST_NAMED = 3;

export const headline = (tone: Tone, title: Text, notes: readonly Text[] = []): LiveRow => ({
  key: "headline",
  section: "headline",
  name: "",
  title,
  tone,
  offers: [],
  notes: notes.map((text) => ({ text })),
});

/** The one line that says whether all is well. */
export function headlineOf(rows: readonly LiveRow[]): LiveRow {
  if (rows.length === 0) {
    const remedy = {
      en: "Name some channels, or put this node on the tab of a station.",
      zh: "请为通道命名，或将本节点放到站点所在的流程中。",
    };
    return headline("unknown", { en: "There is nothing to show.", zh: "没有可显示的内容。" }, [remedy]);
  }
  const concerned = TONES.flatMap((its) => rows.filter(({ concern, tone }) => concern && tone === its));
  const [worst] = concerned;
  if (!worst) return headline("quiet", { en: "All is well", zh: "一切正常" });
  const more = concerned.length - MOST_NAMED;
  const several = spansStations(rows);
  const parts = concerned.slice(0, MOST_NAMED).flatMap(({ station, concern }) => {
    if (!concern) return [];
    return several && station?.name ? joinTexts([verbatim(station.name), concern], ": ") : concern;
  });
  if (more > 0) parts.push({ en: `and ${more} more`, zh: `另有 ${more} 项` });
  return headline(worst.tone, joinTexts(parts, " · "));
}
