// What a module's analog inputs can read, as far as the editor knows.
import { isRecord, isVariable, type Problem } from "../../../lib/base/fields";
import { modelOf } from "../../../lib/devices";
import type { Model } from "../../../lib/devices/model";
import { sharedValues } from "../../../lib/flows/device-values";
import type { Tag } from "../../../lib/flows/tags";
import type { ModuleSettings } from "../../../lib/io/device/settings";
import { spanOf, validRangeMarks, type Span } from "../../../lib/io/inputs/range-marks";
import { deviceAt } from "../devices";
import type { Values } from "../red";
import { settingsOf } from "./check";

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
  if (!model || !channel) return undefined;
  const settings = sharedValues(model, [node, deviceAt(model, node, node).settings]);
  return spanOf(channel, knownSettings(model, settings).channels[channel.id]);
}

export function moduleMarks(model: Model, values: Readonly<Values>): Problem[] {
  if (!model.channels.some(({ kind }) => kind === "analog")) return [];
  return validRangeMarks(model, knownSettings(model, values));
}
