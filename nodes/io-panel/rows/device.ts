import { FAULT_SUMMARIES, type Trouble } from "../../../lib/base/fault";
import { joinTexts } from "../../../lib/base/text";
import type { DeviceState } from "../../../lib/plant/protocol";
import type { LiveRow } from "./row";

/** A device that gives no values. */
export function deviceRow({ key, name, station }: DeviceState, { code, text }: Trouble): LiveRow {
  return {
    key,
    section: "devices",
    name: name.en,
    title: name,
    station,
    tone: "trouble",
    offers: [],
    state: FAULT_SUMMARIES[code],
    concern: joinTexts([name, FAULT_SUMMARIES[code]], ": "),
    notes: [{ text }],
  };
}
