// The blocks that the flows would have after a deploy, with their settings as the runtime reads them.
import type { Problem } from "../base/fields";
import { readAlarmSettings } from "../control/blocks/alarm/settings";
import { readCounterSettings } from "../control/blocks/counter/settings";
import { readDutySettings } from "../control/blocks/duty/settings";
import { readInterlockSettings } from "../control/blocks/interlock/settings";
import { readLogicSettings } from "../control/blocks/logic/settings";
import { readTagSettings } from "../control/blocks/tag/settings";
import { readReach, type Scope } from "../tags/names";
import type { FlowStation, Placement } from "./placements";
import { textOf } from "./values";

const READERS = {
  "io-alarm": readAlarmSettings,
  "io-counter": readCounterSettings,
  "io-duty": readDutySettings,
  "io-interlock": readInterlockSettings,
  "io-logic": readLogicSettings,
  "io-tag": readTagSettings,
};

export type BlockType = keyof typeof READERS;

export interface BlockOf<Type extends BlockType> extends Placement {
  readonly type: Type;
  /** The node's id at run time, which in a subflow begins with its instance's. */
  readonly id: string;
  /** It may be empty. */
  readonly name: string;
  readonly scope: Scope & { readonly station: FlowStation };
  /** A setting that has a problem has its default here. */
  readonly settings: ReturnType<(typeof READERS)[Type]>["settings"];
  readonly problems: readonly Problem[];
}

export type FlowBlock = { [Type in BlockType]: BlockOf<Type> }[BlockType];

export const isBlockType = (type: string): type is BlockType => Object.hasOwn(READERS, type);

export function blocksOf(placements: readonly Placement[]): FlowBlock[] {
  return placements.flatMap((placement) => {
    const { node, station } = placement;
    if (!isBlockType(node.type)) return [];
    const { settings, problems: own } = READERS[node.type](node);
    const problems = [...own];
    const scope = { station, reach: readReach(node, problems) };
    const id = station.id === station.flow ? node.id : `${station.id}-${node.id}`;
    return {
      ...placement,
      type: node.type,
      id,
      name: textOf(node.name).trim(),
      scope,
      settings,
      problems,
    } as FlowBlock;
  });
}
