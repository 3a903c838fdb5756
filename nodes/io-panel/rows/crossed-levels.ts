import { joinTexts, verbatim } from "../../../lib/base/text";
import type { CrossedLevels } from "../../../lib/control/engine/crossed-levels";
import type { BlockHeading } from "../../../lib/control/engine/heading";
import type { LiveRow } from "./row";

const EFFECT = {
  en: "These levels are the wrong way round, so nothing starts while the value is between them.",
  zh: "这两个限值已颠倒，数值处于两者之间时不会启动任何设备。",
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
