// How long an interlock may take to stop its relay, worked out from the nodes in the editor.
import { groupBy } from "../../../lib/base/group-by";
import type { Text } from "../../../lib/base/text";
import { readAlarmSettings } from "../../../lib/control/blocks/alarm/settings";
import { readDutySettings } from "../../../lib/control/blocks/duty/settings";
import { readInterlockSettings, REACT_MS } from "../../../lib/control/blocks/interlock/settings";
import { readLogicSettings } from "../../../lib/control/blocks/logic/settings";
import type { Condition } from "../../../lib/control/engine/condition-settings";
import { needsLimit } from "../../../lib/control/engine/fields";
import { staleAfterMs } from "../../../lib/io/device/poll-rate";
import { findTags, tagIndex, type Tag, type Values } from "../../editor";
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
}

function channelPath(tag: Tag, reactMs: number): Path[] {
  const polling = pollingOf(tag);
  if (!polling) return [];
  const { periodMs, debounceMs } = polling;
  return [{ channel: tag.name, periodMs: Math.min(periodMs, reactMs), delayMs: debounceMs, lostDelayMs: 0 }];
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
  return {
    en: `Worst reaction: ${periodMs + delayMs} ms, plus the frames' time on the wire. ${channel} is read every ${periodMs} ms${delays.en}. A silent module stops the relay within ${silentMs} ms.`,
    zh: `最长反应时间：${periodMs + delayMs} ms，另加报文在线路上的时间。${channel} 每 ${periodMs} ms 读取一次${delays.zh}。模块无应答时，继电器在 ${silentMs} ms 内断开。`,
  };
}

export function slowPollWarning(values: Readonly<Values>): Text | undefined {
  const path = slowest(pathsOf(values), ({ periodMs }) => periodMs);
  if (!path || path.periodMs <= REACT_MS.leftOut) return undefined;
  return {
    en: `${path.channel} is read every ${path.periodMs} ms, so a trip can be that late. Lower "Read at least every" on the next tab.`,
    zh: `${path.channel} 每 ${path.periodMs} ms 才读取一次，跳闸可能延迟同样长的时间。请在下一页中减小“最长读取间隔”。`,
  };
}
