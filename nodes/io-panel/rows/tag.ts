// Values, setpoints and relays.
import type { Timed } from "../../../lib/base/countdown";
import { joinTexts, verbatim, type Text } from "../../../lib/base/text";
import type { TagReport } from "../../../lib/control/blocks/tag/message-tag";
import type { PlantClient } from "../../../lib/link/client";
import type { OfferedRelay, TagState } from "../../../lib/plant/protocol";
import { labelOf, numberWords } from "../../../lib/tags/labels";
import type { TagValue } from "../../../lib/tags/reading";
import { rounded, timerOf, UNKNOWN, type LiveOffer, type LiveRow } from "./row";

const SWITCH_WORDS = { on: { en: "on", zh: "接通" }, off: { en: "off", zh: "断开" } };
const FLAG_WORDS = { on: { en: "yes", zh: "是" }, off: { en: "no", zh: "否" } };

function stateOf({ kind, value, unit, labels, setpoint }: TagState): Text {
  if (value === null) return UNKNOWN;
  if (typeof value === "number")
    return verbatim(numberWords(setpoint ? value : rounded(value), unit, labelOf(value, labels)));
  return (kind === "input" || kind === "relay" ? SWITCH_WORDS : FLAG_WORDS)[value ? "on" : "off"];
}

function setpointOffers({ key, name, type, value, unit, labels, setpoint }: TagState, plant: PlantClient): LiveOffer[] {
  const set = (by: string, to: TagValue): Promise<unknown> =>
    plant.command("block.command", key, { value: to }, { by });
  const warning = { en: "That may start or stop something at once.", zh: "这可能立即使设备启动或停止。" };
  const ask = (what: Text): Text => joinTexts([what, warning]);
  if (type === "boolean") {
    return [true, false].map((to) => {
      const { en, zh } = FLAG_WORDS[to ? "on" : "off"];
      return {
        action: `set ${to}`,
        label: to ? { en: "Yes", zh } : { en: "No", zh },
        selected: value === to,
        question: ask({ en: `Set "${name}" to ${en}?`, zh: `要将“${name}”设为“${zh}”吗？` }),
        answer: { en: `Set to ${en}`, zh: `设为“${zh}”` },
        run: (by) => set(by, to),
      };
    });
  }
  const finite = (number: unknown): number | undefined => (Number.isFinite(number) ? Number(number) : undefined);
  return [
    {
      action: "set",
      label: { en: "Change", zh: "修改" },
      question: ask({ en: `Change "${name}"?`, zh: `要修改“${name}”吗？` }),
      number: { min: finite(setpoint?.min), max: finite(setpoint?.max), unit, labels, now: finite(value) },
      run: set,
    },
  ];
}

function relayOffers(
  { name, text = name, value }: TagState,
  { nodeId, channel }: OfferedRelay,
  plant: PlantClient,
): LiveOffer[] {
  const write = (by: string, on: boolean): Promise<unknown> =>
    plant.command("module.write", nodeId, { changes: new Map([[channel, on]]), actor: by });
  return [
    {
      action: "on",
      label: { en: "On", zh: "接通" },
      selected: value === true,
      question: { en: `Switch "${text}" on?`, zh: `要接通“${text}”吗？` },
      answer: { en: "Switch on", zh: "接通" },
      run: (by) => write(by, true),
    },
    {
      action: "off",
      label: { en: "Off", zh: "断开" },
      selected: value === false,
      stops: true,
      run: (by) => write(by, false),
    },
  ];
}

function tagRow(tag: TagState, relay: OfferedRelay | undefined, timer: Timed | undefined, plant: PlantClient): LiveRow {
  const { key, name, text = name, station, kind, type, value, why, labels, setpoint } = tag;
  const hasTrend = type === "number" && !setpoint && !labels && (kind === "analog" || kind === "tag");
  const sample = typeof value === "number" ? rounded(value) : null;
  return {
    key,
    name,
    title: verbatim(text),
    tag: text === name ? undefined : name,
    station,
    state: stateOf(tag),
    section: relay ? "relays" : setpoint ? "setpoints" : "values",
    tone: value === null ? "unknown" : value === true ? "on" : "quiet",
    concern: value === null ? joinTexts([verbatim(text), UNKNOWN], ": ") : undefined,
    notes: why ? [{ text: why }] : [],
    timer,
    trend: hasTrend ? sample : undefined,
    offers: relay ? relayOffers(tag, relay, plant) : setpoint ? setpointOffers(tag, plant) : [],
  };
}

/** Between two deploys, a tag's row changes only with its value, timer or range. Most tags keep those, and so keep their row. */
export class TagRows {
  private readonly byKey = new Map<string, { readonly facts: readonly unknown[]; readonly row: LiveRow }>();

  constructor(private readonly plant: PlantClient) {}

  /** @param relay set if a write node offers it */
  of(tag: TagState, relay: OfferedRelay | undefined): LiveRow {
    const report = this.plant.mirror.block(tag.key)?.report as TagReport | undefined;
    const setpoint = report?.setpoint;
    const facts = [tag.value, tag.why?.en, report?.timerEndsAt, setpoint?.min, setpoint?.max];
    const before = this.byKey.get(tag.key);
    if (before?.facts.every((fact, place) => fact === facts[place])) return before.row;
    const row = tagRow({ ...tag, setpoint }, relay, report && timerOf(report), this.plant);
    this.byKey.set(tag.key, { facts, row });
    return row;
  }
}
