import { troubleOf, type Trouble } from "../../base/fault";
import { joinTexts, verbatim, type Text } from "../../base/text";
import type { Channel } from "../../devices/model";
import type { LiveModule } from "../device/live-module";
import { nameOf } from "../device/settings";
import type { Value } from "./channel-values";

/** What a node's status shows: a fault, or else its values. With neither, the module has not been read yet. */
export interface ModuleSummary {
  readonly fault?: Trouble;
  /** For a silent module that is asked only now and then: how long it is until the next time. */
  readonly nextTryMs?: number;
  readonly values?: Text;
  /** A channel has no valid value. */
  readonly anyInvalid?: boolean;
  /** The values are from before a timeout test. */
  readonly old?: boolean;
}

/** Tries that are closer together than this are not worth a countdown. */
const SHOWN_PAUSE_MS = 3000;

const ALL_OFF = { en: "all off", zh: "全部断开" };

function valueText(value: Value, unit: string | undefined): Text {
  if (value === null) return { en: "no valid value", zh: "无有效值" };
  if (typeof value === "number") return verbatim(unit ? `${value} ${unit}` : String(value));
  return value ? { en: "on", zh: "接通" } : { en: "off", zh: "断开" };
}

function nextTryOf({ bus, device, clock }: LiveModule): Pick<ModuleSummary, "nextTryMs"> {
  const time = bus.nextProbeAt(device);
  if (time === undefined || time - device.askedAt < SHOWN_PAUSE_MS) return {};
  return { nextTryMs: Math.max(time - clock.now(), 0) };
}

/** The values of a whole module are its analog inputs that are in use, and the channels that are on. */
export function summaryOf(module: LiveModule, channels: readonly Channel[]): ModuleSummary {
  const { settings, latest } = module;
  const fault = module.conflict ?? module.outage ?? module.problem;
  if (fault) return { fault: troubleOf(fault), ...nextTryOf(module) };
  if (!latest) return {};
  const valueOf = ({ id }: Channel): Value => module.valueAt(id);
  const textOf = (channel: Channel): Text => valueText(valueOf(channel), settings.channels[channel.id]?.unit);
  const analogs = channels.filter(({ kind }) => kind === "analog");
  const inUse = analogs.filter(({ id }) => settings.channels[id]?.name !== undefined);
  const on = channels
    .filter((channel) => valueOf(channel) === true)
    .map(({ id }) => nameOf(settings, id))
    .join(", ");
  const parts =
    channels.length === 1
      ? channels.map(textOf)
      : [
          ...(inUse.length > 0 ? inUse : analogs).map((channel) =>
            joinTexts([verbatim(nameOf(settings, channel.id)), textOf(channel)]),
          ),
          ...(analogs.length === channels.length ? [] : [on ? { en: `on: ${on}`, zh: `接通：${on}` } : ALL_OFF]),
        ];
  return {
    values: joinTexts(parts, " · "),
    old: module.valuesAreOld,
    anyInvalid: channels.some((channel) => valueOf(channel) === null),
  };
}
