// A described device's snapshot in terms of a panel's own points, which may differ from those that it is read by.
import type { Text } from "../base/text";
import { decode, type Encoding } from "../devices/codec";
import { kindOf, type DescribedPoint } from "../devices/description";
import { lengthOf } from "../devices/point";
import { valueOfNumber, type Scale } from "../devices/scale";
import type { ModuleSnapshot } from "./module-snapshot";

export interface PointSeen {
  /** The point that is read from the same place. A request must use its name. */
  readonly source?: DescribedPoint;
  /** Its registers as they were sent. */
  readonly words?: readonly number[];
  /** The state of a bit or a relay. */
  readonly state?: boolean;
  /** Why nothing is read for it. */
  readonly why?: Text;
}

const NOT_DEPLOYED = {
  en: "The running flow has no such point. Press Done and deploy to see it.",
  zh: "运行中的流程没有这个点。请点击“完成”并部署后再查看。",
};
const OTHER_PANEL = {
  en: "Another open panel reads this device by other points. Close it, and show this tab again.",
  zh: "另一个打开的面板正按其他点表读取该设备。请将其关闭，然后重新打开此选项卡。",
};

const placeOf = (point: DescribedPoint): string =>
  `${point.table} ${point.register} ${lengthOf(point)} ${kindOf(point) === "relay"}`;

/** Points are matched by their place and never by their name, so no value is shown for the wrong register. */
export function pointsSeen(points: readonly DescribedPoint[], snapshot: ModuleSnapshot | undefined): PointSeen[] {
  if (!snapshot?.described) return points.map(() => ({}));
  const { raw, described } = snapshot;
  const sources = new Map(described.points.map((point) => [placeOf(point), point]));
  return points.map((point) => {
    const source = sources.get(placeOf(point));
    if (!source) return { why: described.deployed ? NOT_DEPLOYED : OTHER_PANEL };
    const words = described.words[source.name];
    const value = raw[source.name];
    const state = "bit" in point ? words?.map((word) => ((word >> point.bit) & 1) === 1)[0] : value;
    return {
      source,
      words,
      state: typeof state === "boolean" ? state : undefined,
      why: described.faults[source.name]?.text,
    };
  });
}

/** @returns undefined if the registers, read in this way, hold no value */
export function valueOfWords(words: readonly number[], point: Encoding & Scale): number | undefined {
  const bytes = Uint8Array.from(words.flatMap((word) => [word >> 8, word & 0xff]));
  return valueOfNumber(decode(point, bytes, 0), point.format, point);
}
