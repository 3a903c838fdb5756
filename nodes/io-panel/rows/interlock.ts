import { joinTexts, verbatim, type Text } from "../../../lib/base/text";
import type { InterlockCommand } from "../../../lib/control/blocks/interlock/interlock";
import type { InterlockReport } from "../../../lib/control/blocks/interlock/report";
import type { TagState } from "../../../lib/plant/protocol";
import type { PlantClient } from "../../../lib/link/client";
import { numberWords } from "../../../lib/tags/labels";
import type { Tone } from "../protocol";
import { durations, RESET, rounded, timerOf, UNKNOWN, type LiveOffer, type LiveRow } from "./row";

type Send = (by: string, command: InterlockCommand) => Promise<unknown>;

const BYPASS_FOR = durations(15, 60, 4 * 60, 8 * 60);

const LATCHED = { en: "latched out", zh: "已锁存停机" };

/** Off never asks, since a stop must take one tap. */
function modeOffers({ state }: InterlockReport, title: string, send: Send): LiveOffer[] {
  const positions = [
    {
      mode: "hand",
      label: { en: "Hand", zh: "手动" },
      question: {
        en: `Run "${title}" by hand? It starts now, and runs until it is stopped or trips.`,
        zh: `要手动运行“${title}”吗？它将立即启动，直到被停止或跳闸。`,
      },
      answer: { en: "Run by hand", zh: "手动运行" },
    },
    { mode: "off", label: { en: "Off", zh: "停止" }, stops: true },
    {
      mode: "auto",
      label: { en: "Auto", zh: "自动" },
      question: {
        en: `Put "${title}" in Auto? It may start at any time.`,
        zh: `要将“${title}”切换到自动吗？它可能随时启动。`,
      },
      answer: { en: "Put in Auto", zh: "切换到自动" },
    },
  ] as const;
  return positions.map(({ mode, ...words }) => ({
    ...words,
    action: mode,
    selected: state.mode === mode,
    run: (by) => send(by, { mode }),
  }));
}

function bypassOffers({ bypassable, bypasses }: InterlockReport, title: string, send: Send): LiveOffer[] {
  return bypassable.map((tag) =>
    bypasses.some((bypass) => bypass.tag === tag)
      ? {
          action: `end-bypass ${tag}`,
          label: { en: `End bypass of ${tag}`, zh: `结束旁路 ${tag}` },
          stops: true,
          run: (by) => send(by, { bypass: { tag, ms: 0 } }),
        }
      : {
          action: `bypass ${tag}`,
          label: { en: `Bypass ${tag}`, zh: `旁路 ${tag}` },
          question: {
            en: `Bypass "${tag}"? For this long it does not protect "${title}", which may start at once.`,
            zh: `要旁路“${tag}”吗？在此期间它不再保护“${title}”，后者可能立即启动。`,
          },
          choices: BYPASS_FOR,
          quiet: true,
          run: (by, ms) => send(by, { bypass: { tag, ms } }),
        },
  );
}

function offersOf(report: InterlockReport, title: string, plant: PlantClient): LiveOffer[] {
  const send: Send = (by, command) => plant.command("block.command", report.id, command, { by });
  const reset: LiveOffer = {
    action: "reset",
    label: RESET,
    question: { en: `Reset "${title}"? It may start at once.`, zh: `要复位“${title}”吗？它可能立即启动。` },
    run: (by) => send(by, { reset: true }),
  };
  const stop: LiveOffer = {
    action: "stop",
    label: { en: "Stop", zh: "停止" },
    stops: true,
    run: (by) => send(by, { demand: false }),
  };
  return [
    ...(report.momentary && !report.takesMode ? [stop] : []),
    ...(report.resetDue ? [reset] : []),
    ...(report.takesMode ? modeOffers(report, title, send) : []),
    ...bypassOffers(report, title, send),
  ];
}

/** What is wrong, worst first. A condition that fails while nothing wants the relay is no concern. */
function concernOf(report: InterlockReport, wanted: boolean): [Tone, Text] | undefined {
  const { fault, state, known, blind, starting, bypasses, switchedOff } = report;
  const concerns: [applies: unknown, Tone, Text][] = [
    [fault, "trouble", { en: "set up wrongly", zh: "设置有误" }],
    [state.latched, "trouble", LATCHED],
    [starting, "unknown", { en: "waits for first readings", zh: "等待首次读数" }],
    [!known, "trouble", UNKNOWN],
    [blind, "trouble", { en: "blocked by an unknown value", zh: "因数值未知而受阻" }],
    [bypasses.length > 0, "notice", { en: "bypassed", zh: "已旁路" }],
    [wanted && !state.on && state.blockedBy.length > 0, "notice", { en: "blocked", zh: "受阻" }],
    [switchedOff, "notice", { en: "switched off", zh: "已被断开" }],
    [state.mode === "hand", "notice", { en: "in Hand", zh: "处于手动" }],
    [state.mode === "off", "notice", { en: "in Off", zh: "处于停止模式" }],
  ];
  const [, tone, text] = concerns.find(([applies]) => applies) ?? [];
  return tone && text && [tone, text];
}

function hoursNote({ value, unit }: TagState): { text: Text } {
  const hours = typeof value === "number" ? verbatim(numberWords(rounded(value), unit)) : UNKNOWN;
  return { text: joinTexts([{ en: "Run time", zh: "运行时间" }, hours]) };
}

/**
 * @param missed its duty wants more members than it has found. A duty gives no demand to one that cannot start.
 * @param hours the counter of its running time, if it has one
 */
export function interlockRow(
  report: InterlockReport,
  missed: boolean,
  hours: TagState | undefined,
  plant: PlantClient,
): LiveRow {
  const { id, name, station, state, known, cause, bypasses, output } = report;
  const title = name === id ? output : name;
  const [tone, concern] = concernOf(report, state.demand || (missed && state.mode !== "off")) ?? [];
  const off = state.latched ? LATCHED : { en: "off", zh: "断开" };
  const word = !known ? UNKNOWN : state.on ? { en: "on", zh: "接通" } : off;
  return {
    key: id,
    section: "interlocks",
    name: title,
    title: verbatim(title),
    station,
    state: word,
    tone: tone ?? (state.on ? "on" : "quiet"),
    concern: concern && joinTexts([verbatim(title), concern], ": "),
    notes: [
      ...(cause.en === word.en ? [] : [{ text: cause }]),
      ...bypasses.map(({ tag, until }) => ({
        text: { en: `${tag} is bypassed until`, zh: `${tag} 旁路至` },
        time: until,
      })),
      ...(hours ? [hoursNote(hours)] : []),
    ],
    timer: timerOf(report),
    offers: offersOf(report, title, plant),
  };
}
