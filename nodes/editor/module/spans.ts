// What a module's analog inputs can read, as far as the editor knows.
import { isRecord, isVariable, type Problem } from "../../../lib/base/fields";
import { modelOf } from "../../../lib/devices";
import type { Model } from "../../../lib/devices/model";
import type { Tag } from "../../../lib/flows/tags";
import type { ModuleSettings } from "../../../lib/io/device/settings";
import { spanOf, validRangeMarks, type Span } from "../../../lib/io/inputs/range-marks";
import type { EditorNode, Values } from "../red";
import { settingsOf } from "./check";
import { inForce } from "./siblings";

const SPAN_KEYS = ["min", "max", "rawMin", "rawMax"];

/** Leaves out each channel whose span rests on a variable. */
function knownSettings(model: Model, { channels }: Readonly<Values>): ModuleSettings {
  const known = Object.entries(isRecord(channels) ? channels : {}).filter(
    ([, given]) => isRecord(given) && !SPAN_KEYS.some((key) => isVariable(given[key])),
  );
  return settingsOf(model, { channels: Object.fromEntries(known) });
}

/** Only for a model's fixed channels. A point has no converter whose range would bound its value. */
export function tagSpan({ node, channel: id }: Tag): Span | undefined {
  const model = modelOf(node);
  const channel = model?.channels.find((other) => other.id === id);
  return model && channel && spanOf(channel, knownSettings(model, inForce(model, node, node)).channels[channel.id]);
}

export function moduleMarks(model: Model, values: Readonly<Values>, node: EditorNode): Problem[] {
  if (!model.channels.some(({ kind }) => kind === "analog")) return [];
  // An open panel holds the whole module's settings.
  return validRangeMarks(model, knownSettings(model, values === node ? inForce(model, node, node) : values));
}
