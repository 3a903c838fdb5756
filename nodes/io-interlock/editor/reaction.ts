// How long an interlock may take to stop its relay, worked out from the nodes in the editor.
import { groupBy } from "../../../lib/base/group-by";
import { joinTexts, type Text } from "../../../lib/base/text";
import { busWaitOf, type BusWait } from "../../../lib/bus/bus-wait";
import { MOST_MS } from "../../../lib/bus/reply-time";
import { BUS_DEFAULTS, readBusSettings } from "../../../lib/bus/settings";
import { readAlarmSettings } from "../../../lib/control/blocks/alarm/settings";
import { readDutySettings } from "../../../lib/control/blocks/duty/settings";
import { readInterlockSettings, REACT_MS } from "../../../lib/control/blocks/interlock/settings";
import { readLogicSettings } from "../../../lib/control/blocks/logic/settings";
import type { Condition } from "../../../lib/control/engine/condition-settings";
import { needsLimit } from "../../../lib/control/engine/fields";
import { staleAfterMs } from "../../../lib/io/device/poll-rate";
import { findTags, RED, tagIndex, type Tag, type Values } from "../../editor";
import { pollingOf } from "../../editor/module/polling";

interface Delays {
  /** Debounce, and the delays of alarms and logic blocks. */
  readonly delayMs: number;
  /** The delays of alarms that wait for the channel to be lost. No other delay holds an unknown value back. */
  readonly lostDelayMs: number;
}

/** The way from a channel to the interlock. */
interface Path extends Delays {
  readonly channel: string;
  readonly periodMs: number;
  readonly wait: BusWait;
}

/** What a request on the bus of a channel may cost the others. */
function waitOf({ node }: Tag): BusWait {
  const bus = RED.nodes.node(String(node.bus));
  return busWaitOf((bus && readBusSettings(bus).settings) ?? BUS_DEFAULTS);
}

function channelPath(tag: Tag, reactMs: number): Path[] {
  const polling = pollingOf(tag);
  if (!polling) return [];
  const { periodMs, debounceMs } = polling;
  const delays = { delayMs: debounceMs, lostDelayMs: 0 };
  return [{ channel: tag.name, periodMs: Math.min(periodMs, reactMs), wait: waitOf(tag), ...delays }];
}

/** A tag that is used, and the value at which it stops the relay: undefined if either may. */
type Cause = readonly [name: string, turns: boolean | undefined];

/** @param holds what the condition has become when the relay is to stop */
function causesIn({ tag, test, limit, until, schedule }: Condition, holds: boolean | undefined): Cause[] {
  if (schedule) return [];
  const turns = holds === undefined || needsLimit(test) ? undefined : holds === (test === "true");
  return [
    [tag, turns],
    ...[limit, until].flatMap((edge): Cause[] => (typeof edge === "string" ? [[edge, undefined]] : [])),
  ];
}

/** What a block's tag follows, and how long the block holds a change back. */
function stepBehind({ kind, node }: Tag, turns: boolean | undefined): { causes: Cause[] } & Partial<Delays> {
  const delayOf = ({ onDelayMs, offDelayMs }: { onDelayMs: number; offDelayMs: number }): number =>
    turns === undefined ? Math.max(onDelayMs, offDelayMs) : turns ? onDelayMs : offDelayMs;
  const named = (paths?: readonly string[]): Cause[] =>
    tagIndex()
      .namesUsed(node)
      .filter(({ path }) => paths?.includes(path) ?? true)
      .map(({ name }) => [name, undefined]);
  switch (kind) {
    case "interlock":
      return { causes: [[readInterlockSettings(node).settings.output, turns]] };
    case "alarm": {
      const { settings } = readAlarmSettings(node);
      const causes = named(["source", "feedback", "limit"]);
      return { causes, [settings.when === "lost" ? "lostDelayMs" : "delayMs"]: delayOf(settings) };
    }
    case "logic": {
      const { settings } = readLogicSettings(node);
      return { causes: settings.conditions.flatMap((row) => causesIn(row, turns)), delayMs: delayOf(settings) };
    }
    case "duty":
      return { causes: readDutySettings(node).settings.stages.flatMap((row) => causesIn(row, turns)) };
    default:
      return { causes: named() };
  }
}

/** One path for each channel, with the longest delays of all the ways from it. */
function merged(paths: readonly Path[]): Path[] {
  return [...groupBy(paths, ({ channel, periodMs }) => `${periodMs} ${channel}`).values()].map((same) =>
    same.reduce((a, b) => ({
      ...a,
      delayMs: Math.max(a.delayMs, b.delayMs),
      lostDelayMs: Math.max(a.lostDelayMs, b.lostDelayMs),
    })),
  );
}

/** The paths behind every tag that can stop the relay. */
function pathsOf(values: Readonly<Values>): Path[] {
  const { conditions, demandTag, stopTag, handTag, autoTag, reactMs } = readInterlockSettings(values).settings;
  // Each block is worked out once, however many ways lead to it. It is entered as empty first, which ends a loop.
  const found = new Map<string, Path[]>();
  const behind = ([name, turns]: Cause, user: Readonly<Values>): Path[] => {
    const [tag] = findTags(name, user);
    if (!tag) return [];
    if (tag.channel) return channelPath(tag, reactMs);
    const key = `${tag.target} ${turns}`;
    if (!found.has(key)) {
      found.set(key, []);
      const { causes, delayMs = 0, lostDelayMs = 0 } = stepBehind(tag, turns);
      const paths = merged(causes.flatMap((cause) => behind(cause, tag.node))).map((path) => ({
        ...path,
        delayMs: path.delayMs + delayMs,
        lostDelayMs: path.lostDelayMs + lostDelayMs,
      }));
      found.set(key, paths);
    }
    return found.get(key) ?? [];
  };
  const causes: Cause[] = [
    ...conditions.filter(({ mode }) => mode !== "start").flatMap((row) => causesIn(row, false)),
    [demandTag, false],
    [stopTag, true],
    [handTag, undefined],
    [autoTag, undefined],
  ];
  return causes.flatMap((cause) => behind(cause, values));
}

const slowest = (paths: readonly Path[], msOf: (path: Path) => number): Path | undefined =>
  paths.toSorted((a, b) => msOf(b) - msOf(a))[0];

/** @param tripMs when the values of a silent module are stale */
function silenceHint(tripMs: number, waits: readonly BusWait[]): Text {
  const offMs = tripMs + Math.max(...waits.map((wait) => wait.offMs));
  const replyMs = Math.max(...waits.map((wait) => wait.replyMs));
  const moreMs = Math.max(replyMs, MOST_MS);
  const heldMs = tripMs + replyMs;
  const held =
    heldMs > offMs
      ? {
          en: `, or within ${heldMs} ms behind a gateway that serves one request at a time, as mbusd does`,
          zh: `；若网关一次只处理一个请求（如 mbusd），则在 ${heldMs} ms 内断开`,
        }
      : { en: "", zh: "" };
  return {
    en: `A silent module trips the interlock within ${tripMs} ms, and the relay is off within ${offMs} ms${held.en}. A slow module, and each further silent one, can add up to ${moreMs} ms to all these times.`,
    zh: `模块无应答时，联锁在 ${tripMs} ms 内跳闸，继电器在 ${offMs} ms 内断开${held.zh}。应答慢的模块以及其他每个无应答的模块，都可能使以上各时间最多再增加 ${moreMs} ms。`,
  };
}

export function reactionHint(values: Readonly<Values>): Text {
  const paths = pathsOf(values);
  const worst = slowest(paths, ({ periodMs, delayMs }) => periodMs + delayMs);
  if (!worst)
    return {
      en: "Its modules are read this often, however slowly their own nodes poll.",
      zh: "无论模块自己的节点轮询多慢，其模块都至少按此间隔读取。",
    };
  const { channel, periodMs, delayMs } = worst;
  const silentMs = Math.max(...paths.map((path) => staleAfterMs(path.periodMs) + path.lostDelayMs));
  const delays =
    delayMs > 0
      ? { en: `, with ${delayMs} ms of debounce and delays`, zh: `，另有 ${delayMs} ms 的去抖和延时` }
      : { en: "", zh: "" };
  const outputs = findTags(readInterlockSettings(values).settings.output, values);
  const reaction = {
    en: `Worst reaction: ${periodMs + delayMs} ms, plus the frames' time on the wire. ${channel} is read every ${periodMs} ms${delays.en}.`,
    zh: `最长反应时间：${periodMs + delayMs} ms，另加报文在线路上的时间。${channel} 每 ${periodMs} ms 读取一次${delays.zh}。`,
  };
  return joinTexts([reaction, silenceHint(silentMs, [...paths.map(({ wait }) => wait), ...outputs.map(waitOf)])]);
}

export function slowPollWarning(values: Readonly<Values>): Text | undefined {
  const path = slowest(pathsOf(values), ({ periodMs }) => periodMs);
  if (!path || path.periodMs <= REACT_MS.leftOut) return undefined;
  return {
    en: `${path.channel} is read every ${path.periodMs} ms, so a trip can be that late. Lower "Read at least every" on the next tab.`,
    zh: `${path.channel} 每 ${path.periodMs} ms 才读取一次，跳闸可能延迟同样长的时间。请在下一页中减小“最长读取间隔”。`,
  };
}
