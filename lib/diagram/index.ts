// The logic diagram of a station, for paper. This brings dagre with it, so the editor imports it only when it is needed.
import type { Language } from "../base/text";
import type { Deployed, FlowStation } from "../flows";
import { draw } from "./draw";
import { logicOf, type Selection } from "./logic";
import { ON_PAPER, partsOf } from "./parts";
import { byStation } from "./select";
import { partWords } from "./words";

export { STYLE as DIAGRAM_STYLE } from "./style";
export { TITLE as DIAGRAM_TITLE } from "./words";

/** A sheet asks for each station of one plant in turn. */
const stationsOf = new WeakMap<Deployed, Map<string, Selection>>();

/** @returns one `<svg>` for each part, which fits a page in landscape; none if the station has no block */
export function printedDiagram(plant: Deployed, station: FlowStation, language: Language): string[] {
  const stations = stationsOf.get(plant) ?? byStation(logicOf(plant));
  stationsOf.set(plant, stations);
  const selection = stations.get(station.id);
  const all = selection ? partsOf(selection, ON_PAPER) : [];
  return all.map((part) => {
    const caption = all.length > 1 ? partWords(part.number, all.length)[language] : undefined;
    return draw(part, { station, language, caption }).svg;
  });
}
