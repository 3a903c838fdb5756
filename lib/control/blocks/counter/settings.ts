// The settings of an `io-counter` node.
import { choice, DAY_MS, numberField, required, type Problem } from "../../../base/fields";
import { readSettings, setting, type Config, type SettingsOf } from "../../../tags/settings";
import { SWITCHES } from "../../../tags/tag";
import { BUTTON, RESET_BY, tagField, UNIT, type Read } from "../../engine/fields";

/** Up to here, a total still shows every single closure. */
export const HIGHEST_PRESET = 1e12;

const LONGEST_WINDOW_MS = 31 * DAY_MS;

const SCALE = numberField(
  { en: "Scale", zh: "倍率" },
  { en: "a number from 0.000001 to 1000000", zh: "0.000001 到 1000000 之间的数字" },
  (value) => value >= 1e-6 && value <= 1e6,
);

const WINDOW = numberField(
  { en: "Only the last", zh: "统计时段" },
  {
    en: `a whole number from 1000 to ${LONGEST_WINDOW_MS} (31 days), or 0 for the total`,
    zh: `1000 到 ${LONGEST_WINDOW_MS}（31 天）之间的整数，或用 0 表示累计总量`,
  },
  (ms) => ms === 0 || (Number.isInteger(ms) && ms >= 1000 && ms <= LONGEST_WINDOW_MS),
);

export const COUNTER_FIELDS = {
  source: required(
    tagField({ en: "Source", zh: "来源" }, { role: "source", accepts: SWITCHES, effect: { unknown: "passes" } }),
  ),
  measure: setting(choice({ en: "Measure", zh: "计量方式" }, ["count", "hours"]), { leftOut: "count" }),
  scale: setting(SCALE, { leftOut: 1 }),
  unit: UNIT,
  windowMs: setting(WINDOW, { leftOut: 0 }),
  resetTag: tagField(RESET_BY, { ...BUTTON, effect: { unknown: "ignored" } }),
};

export type CounterSettings = Required<SettingsOf<typeof COUNTER_FIELDS>>;

export function readCounterSettings(config: Config): Read<CounterSettings> {
  const problems: Problem[] = [];
  const given = readSettings(COUNTER_FIELDS, config, problems);
  const unit = given.unit ?? (given.measure === "hours" && given.scale === 1 ? "h" : "");
  return { settings: { ...given, unit }, problems };
}
