// From a message to what it asks of an interlock. A message is checked whole before any of it is done.
import { isRecord, toNumber } from "../../lib/base/fields";
import type { InterlockCommand } from "../../lib/control/blocks/interlock/interlock";
import {
  isMomentary,
  LONGEST_BYPASS_MS,
  MODE,
  type InterlockSettings,
} from "../../lib/control/blocks/interlock/settings";
import { tagField } from "../../lib/control/engine/fields";
import { parseState, STATE_WORDS } from "../../lib/io/outputs/commands";
import type { Message } from "../runtime/adapter";
import { badValue, isSet, refuseRetained } from "../runtime/control-messages";

const TAG = tagField({ en: "Tag", zh: "标签" });

/** The properties that are commands to this interlock. Each counts only where its feature is switched on. */
export function commandKeys(settings: InterlockSettings): string[] {
  const features = {
    start: isMomentary(settings),
    mode: settings.modes,
    bypass: settings.conditions.some(({ bypass }) => bypass),
  };
  return ["reset", ...Object.entries(features).flatMap(([key, on]) => (on ? key : []))];
}

function modeOf({ mode }: Message): InterlockCommand["mode"] {
  const chosen = MODE.parse(mode);
  if (chosen) return chosen;
  throw badValue("mode", mode, { en: '"hand", "off" or "auto"', zh: ' "hand"、"off" 或 "auto"' });
}

function bypassOf({ bypass }: Message): InterlockCommand["bypass"] {
  const [tag, ms] = isRecord(bypass) ? [TAG.parse(bypass.tag), toNumber(bypass.ms)] : [];
  if (tag && ms !== undefined && ms >= 0 && ms <= LONGEST_BYPASS_MS) return { tag, ms };
  throw badValue("bypass", bypass, {
    en: `{ tag, ms }, with a time of up to ${LONGEST_BYPASS_MS} ms (8 hours), or 0 to end it`,
    zh: ` { tag, ms }，时间不超过 ${LONGEST_BYPASS_MS} 毫秒（8 小时），或用 0 结束旁路`,
  });
}

/**
 * @param keys those of `commandKeys` that the message has. Without any, its payload is the demand.
 * @throws Fault `bad-command` or `retained`
 */
export function parseInterlockCommand(message: Message, keys: readonly string[]): InterlockCommand {
  if (keys.length > 0) {
    const command = {
      reset: isSet(message, "reset"),
      start: keys.includes("start") && isSet(message, "start"),
      mode: keys.includes("mode") ? modeOf(message) : undefined,
      bypass: keys.includes("bypass") ? bypassOf(message) : undefined,
    };
    // A false `reset` or `start` is a button's release. It asks nothing, and must not swallow an "off" beside it.
    if (!Object.values(command).some(Boolean)) return parseState(message.payload) === false ? { demand: false } : {};
    refuseRetained(message);
    return command;
  }
  const demand = parseState(message.payload);
  if (demand === undefined) {
    throw badValue("payload", message.payload, {
      en: `${STATE_WORDS.en}, or set msg.reset`,
      zh: ` ${STATE_WORDS.zh}，或设置 msg.reset`,
    });
  }
  if (demand) refuseRetained(message);
  return { demand };
}
