// What people are told of the points that a described device will not give.
import { Fault } from "../../base/fault";
import { joinTexts, type Text } from "../../base/text";
import { ExceptionFault } from "../../bus/faults";
import type { Channel } from "../../devices/model";
import { EXCEPTION } from "../../modbus/describe";
import { pointTitle, type Notation } from "./notation";

/** How many points are named in a node's status, and in a longer text. */
const MOST_NAMED = { status: 2, text: 10 };

function listed(titles: readonly Text[], most: number): Text {
  const named = titles.slice(0, most);
  const more = titles.length - named.length;
  return {
    en: joinTexts(named, ", ").en + (more > 0 ? ` and ${more} more` : ""),
    zh: joinTexts(named, "、").zh + (more > 0 ? ` 及另外 ${more} 个点` : ""),
  };
}

function reasonFor({ en, zh }: Text, cause: Fault): Text {
  // Exception 04 does not point at the datasheet.
  if (cause instanceof ExceptionFault && cause.exception === EXCEPTION.failure)
    return joinTexts([{ en: `${en} cannot be read.`, zh: `无法读取 ${zh}。` }, cause.text]);
  const verb = cause.code === "exception" ? { en: "refuses", zh: "拒绝" } : { en: "ignores", zh: "不应答" };
  return {
    en: `The device ${verb.en} a read of ${en}. Check its table, register and format against the datasheet.`,
    zh: `设备${verb.zh}对 ${zh}的读取。请对照设备手册检查其数据区、寄存器和数据格式。`,
  };
}

interface BadPoint {
  readonly id: string;
  readonly title: Text;
  readonly reason: Text;
}

/** One point or more. Its text has the reason for the first, and names the others. */
export class Unreadable extends Fault {
  /** That of each point, by its name. */
  readonly faults: ReadonlyMap<string, Fault>;

  private constructor(private readonly points: readonly [BadPoint, ...BadPoint[]]) {
    const [first, ...others] = points;
    const { en, zh } = listed(
      others.map(({ title }) => title),
      MOST_NAMED.text,
    );
    const also = { en: `Also unreadable: ${en}.`, zh: `同样无法读取：${zh}。` };
    super("exception", others.length > 0 ? joinTexts([first.reason, also]) : first.reason);
    this.faults = new Map(points.map(({ id, reason }) => [id, new Fault("exception", reason)]));
  }

  /** @param causes what the device did about each read that failed */
  static among(
    channels: readonly Channel[],
    causes: ReadonlyMap<string, Fault>,
    notation: Notation | undefined,
  ): Unreadable | undefined {
    const [first, ...others] = channels.flatMap((channel) => {
      const cause = causes.get(channel.id);
      if (!cause) return [];
      const title = pointTitle(channel, notation);
      return { id: channel.id, title, reason: reasonFor(title, cause) };
    });
    return first && new Unreadable([first, ...others]);
  }

  /** A few words for the status of a node with these channels; undefined if it has none of the points. */
  summaryFor(channels: readonly Channel[]): Text | undefined {
    const ids = new Set(channels.map(({ id }) => id));
    const titles = this.points.filter(({ id }) => ids.has(id)).map(({ title }) => title);
    const { en, zh } = listed(titles, MOST_NAMED.status);
    return titles.length > 0 ? { en: `cannot read ${en}`, zh: `无法读取 ${zh}` } : undefined;
  }
}
