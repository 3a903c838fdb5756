// What an interlock tells flows and people.
import type { Fault } from "../../../base/fault";
import { joinTexts, quote, verbatim, type Text } from "../../../base/text";
import type { BlockHeading } from "../../engine/heading";
import { listText, rootCauses, sentenceOf, withDetail } from "../../engine/reasons";
import { blocks, trips, type Bypass, type Check } from "./conditions";
import type { Demand } from "./demand";
import { UNDOES_ITSELF, type InterlockLogic, type Latch } from "./logic";
import type { Mode } from "./settings";
import type { StartDelay } from "./start-time";

/** The payload of its messages. */
export interface InterlockState {
  /** The relay as last read or confirmed. */
  readonly on: boolean;
  readonly demand: boolean;
  readonly blockedBy: readonly string[];
  readonly firstOut: string | null;
  readonly latched: boolean;
  /** Only where it has Hand-Off-Auto. */
  readonly mode?: Mode;
  /** Only where a condition can be bypassed: the tags of those that are. */
  readonly bypassed?: readonly string[];
}

/** What an operator's page needs to know of an interlock, besides its state. */
export interface InterlockOutline extends BlockHeading {
  /** The name by which it means its relay, and that tag's key. */
  readonly output: string;
  readonly relayKey?: string;
  /** The keys of the tags that prove its start. */
  readonly feedbackKeys: readonly string[];
  /** Its Hand-Off-Auto is chosen by command, and not by a switch. */
  readonly takesMode: boolean;
  /** A press starts it. */
  readonly momentary: boolean;
  /** The key of the duty that gives its demand, if one does. */
  readonly dutyKey?: string;
  /** Somebody's "off" holds it against its demand. The end of a pulse is none. */
  readonly switchedOff: boolean;
  /** The tags of the conditions that can be bypassed. */
  readonly bypassable: readonly string[];
  readonly bypasses: readonly Bypass[];
}

export interface InterlockReport extends InterlockOutline {
  readonly state: InterlockState;
  /** Whether the relay can be read now. */
  readonly known: boolean;
  /** It still waits for its first readings. */
  readonly starting: boolean;
  /** It is latched, and a reset would clear that now. */
  readonly resetDue: boolean;
  readonly tone: "on" | "off" | "held" | "tripped" | "fault";
  readonly cause: Text;
  /** A tag that is unknown keeps its relay off. */
  readonly blind: boolean;
}

export interface Facts {
  readonly logic: InterlockLogic;
  readonly demand: Demand;
  readonly checks: readonly Check[];
  readonly output: string;
  readonly on: boolean;
  readonly known: boolean;
  readonly fault: Fault | undefined;
  /** Which timer a start waits for. */
  readonly delay: StartDelay;
  readonly bypassable: boolean;
  readonly bypassed: readonly string[];
  /** The relay stays on until its pulse time is over. */
  readonly pulsing: boolean;
}

const STILL_ON = { en: "still on", zh: "仍接通" };
const ON_FOR_PULSE = { en: "on for its pulse time", zh: "保持接通至脉冲结束" };
const ON_FOR_MINIMUM = { en: "on for its shortest time", zh: "保持最短接通时间" };
const STOPPED = { en: "switched off · waits for a fresh demand", zh: "已被断开 · 等待新的启动请求" };
const HAND_STOPPED = { en: "switched off · choose Hand again", zh: "已被断开 · 请重新选择手动" };

export const MODE_WORDS: Readonly<Record<Mode, Text>> = {
  hand: { en: "Hand", zh: "手动" },
  off: { en: "mode Off", zh: "停止模式" },
  auto: { en: "Auto", zh: "自动" },
};

const DELAYS = {
  minOff: { en: "waits out its shortest time off", zh: "等待最短断开时间" },
  group: { en: "waits out the changeover delay", zh: "等待切换延时" },
};

function blockedText(blockers: readonly Check[]): Text {
  const details = blockers.map(({ unknown, because = [] }) => unknown?.rootCause ?? listText(because));
  const names = blockers.map((check, index) => {
    // Tags of one lost module name it once.
    const isLast = details.findLastIndex(({ en }) => en === details[index]?.en) === index;
    return withDetail(sentenceOf(check), isLast ? details[index] : undefined);
  });
  return { en: `blocked: ${listText(names).en}`, zh: `受阻：${listText(names).zh}` };
}

function latchText({ by, rootCause }: Latch, output: string): Text {
  if (by === null) return { en: "stored state damaged", zh: "保存的状态已损坏" };
  return by === output && !rootCause
    ? { en: `${output} keeps dropping`, zh: `${output} 反复断开` }
    : withDetail(verbatim(by), rootCause);
}

function trippedText({ logic: { latch, firstOut }, on, known, output }: Facts, blockers: readonly Check[]): Text {
  const by = latch && latchText(latch, output);
  const named = latch ? latch.by : blockers[0]?.tag;
  const parts = [
    on && (known ? STILL_ON : { en: "may still be on", zh: "可能仍接通" }),
    by && { en: `latched: ${by.en}`, zh: `已锁存：${by.zh}` },
    firstOut !== null && firstOut !== named && { en: `first: ${firstOut}`, zh: `首出：${firstOut}` },
    blockers.length > 0 ? blockedText(blockers) : { en: "ready for a reset", zh: "可以复位" },
  ];
  return joinTexts(
    parts.flatMap((part) => part || []),
    " · ",
  );
}

function describe(facts: Facts, blockers: readonly Check[]): Pick<InterlockReport, "tone" | "cause"> {
  const { logic, demand, fault, delay, on, known } = facts;
  if (fault) return { tone: "fault", cause: fault.text };
  if (logic.latch || blockers.length > 0)
    return { tone: logic.latch || !known ? "tripped" : "held", cause: trippedText(facts, blockers) };
  if (!logic.enforcing) return { tone: "off", cause: { en: "waits for first readings", zh: "等待首次读数" } };
  if (logic.running && on)
    return {
      tone: "on",
      cause: demand.stands ? { en: "on", zh: "接通" } : facts.pulsing ? ON_FOR_PULSE : ON_FOR_MINIMUM,
    };
  if (on) return { tone: "held", cause: STILL_ON };
  if (demand.stopped) return { tone: "held", cause: demand.mode === "hand" ? HAND_STOPPED : STOPPED };
  if (demand.stands) return { tone: "held", cause: delay ? DELAYS[delay] : { en: "about to start", zh: "即将启动" } };
  return {
    tone: "off",
    cause: withDetail({ en: "off", zh: "断开" }, demand.mode === "auto" ? listText(demand.because ?? []) : undefined),
  };
}

/** A mode other than Auto and a bypass come first, where a long status cannot lose them. */
function prefixesOf({ demand: { mode }, bypassed }: Facts): Text[] {
  const names = listText(bypassed.map(verbatim));
  return [
    ...(bypassed.length > 0 ? [{ en: `BYPASSED: ${names.en}`, zh: `已旁路：${names.zh}` }] : []),
    ...(mode === "auto" ? [] : [MODE_WORDS[mode]]),
  ];
}

/** What keeps the relay off, each tag once. A relay that runs is blocked only by being unreadable. */
function blockersOf({ logic, checks, output }: Facts): Check[] {
  const counts = (check: Check): boolean => !logic.running || (check.mode === "clear" && check.tag === output);
  const counting = checks.filter((check) => blocks(check) && check.tag !== "" && counts(check));
  return counting.filter(({ tag }, index) => counting.findIndex((other) => other.tag === tag) === index);
}

export function reportOf(outline: InterlockOutline, facts: Facts): InterlockReport {
  const { logic, demand, checks, on, known, bypassed, bypassable } = facts;
  const blockers = blockersOf(facts);
  const blockedBy = blockers.map(({ tag }) => tag);
  const state = {
    on,
    demand: demand.stands,
    blockedBy,
    firstOut: logic.firstOut ?? (logic.latch ? null : (blockedBy[0] ?? null)),
    latched: logic.latch !== undefined,
    ...(demand.switch.inUse && { mode: demand.mode }),
    ...(bypassable && { bypassed }),
  };
  const resetDue = state.latched && checks.every(({ mode, result }) => mode !== "latch" || result === "holds");
  const { tone, cause } = describe(facts, blockers);
  return {
    ...outline,
    state,
    known,
    resetDue,
    blind: blockers.some(({ result }) => result === "unknown"),
    starting: !logic.enforcing,
    tone: bypassed.length > 0 && (tone === "on" || tone === "off") ? "held" : tone,
    cause: joinTexts([...prefixesOf(facts), cause], " · "),
  };
}

/** Why its relay is off, for the blocks that use its tag. */
export function causesOfOff(name: string, facts: Facts): Text[] {
  const { logic, demand, output } = facts;
  if (logic.latch)
    return [
      {
        en: `${name} latched: ${latchText(logic.latch, output).en}`,
        zh: `${name} 已锁存：${latchText(logic.latch, output).zh}`,
      },
    ];
  const blockers = blockersOf(facts);
  return blockers.length > 0
    ? rootCauses(blockers)
    : demand.mode === "off"
      ? [joinTexts([verbatim(name), MODE_WORDS.off], ": ")]
      : [];
}

/** The interlock's state in one word, for events. Undefined while it waits for its first readings, or for its "on". */
export function phaseOf({ logic, demand, checks, fault, on }: Facts): string | undefined {
  if (fault) return "fault";
  if (logic.latch) return "latched";
  if (!logic.enforcing) return undefined;
  if (logic.running) return on ? "on" : undefined;
  return demand.stands && checks.some(blocks) ? "blocked" : "off";
}

/** Why it has entered a phase. Its "off" is still on its way then, which is no news, unless the relay is out of reach. */
export function phaseText(facts: Facts): Text {
  const settled = { ...facts, on: facts.on && (facts.logic.running || !facts.known) };
  return joinTexts([...prefixesOf(facts), describe(settled, blockersOf(facts)).cause], " · ");
}

/** The log's line for a stop whose cause cannot be seen in the plant, or will be gone when somebody looks. */
export function stopNotice(latch: Latch | undefined, checks: readonly Check[]): Text | undefined {
  if (latch?.rootCause === UNDOES_ITSELF) {
    const tag = quote(latch.by);
    return {
      en: `Latched, because ${tag} follows this interlock's own relay and stops it at each start. Make that a "no start" condition, or use another tag.`,
      zh: `已锁存：${tag} 跟随本联锁自己的继电器，每次启动都会使其停止。请将其改为“禁止启动”条件，或改用其他标签。`,
    };
  }
  const { tag, unknown } = checks.find((check) => trips(check) && check.unknown?.rootCause) ?? {};
  return (
    unknown &&
    joinTexts([{ en: `Tripped, because ${quote(tag)} is unknown.`, zh: `因 ${quote(tag)} 未知而跳闸。` }, unknown.why])
  );
}
