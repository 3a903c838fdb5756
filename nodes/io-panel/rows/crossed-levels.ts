import { joinTexts, verbatim } from "../../../lib/base/text";
import type { CrossedLevels } from "../../../lib/control/engine/crossed-levels";
import type { BlockHeading } from "../../../lib/control/engine/heading";
import type { LiveRow } from "./row";

const EFFECT = {
  en: "These levels are the wrong way round. A run begins only past both, and ends at the start level and not at the stop level.",
  zh: "这两个限值已颠倒。数值越过两者后才会启动，并且要回到启动限值（而非停止限值）才停止。",
};

/** A block whose stop level has been set past its start level. */
export function crossedLevelsRow(key: string, block: BlockHeading, { text, remedy }: CrossedLevels): LiveRow {
  const { id, name, station } = block;
  const title = name === id ? text : joinTexts([verbatim(name), text], ": ");
  return {
    key,
    section: "alarms",
    name: key,
    title,
    station,
    tone: "trouble",
    concern: title,
    notes: [{ text: joinTexts([EFFECT, remedy]) }],
    offers: [],
  };
}
