// What is wrong with a node that is right by itself: only the whole flows show it.
import { isVariable } from "../base/fields";
import { groupBy } from "../base/group-by";
import { quote, type Text } from "../base/text";
import { modelConflict } from "../io/device/faults";
import { NODE_FIELDS } from "../io/device/settings";
import { tagKey } from "../tags/names";
import { isBlock } from "./blocks";
import { sameSettings, sharedValues } from "./device-values";
import { holdersOf, moduleKey, type FlowDevice } from "./devices";
import { scopeOf, type FlowStation, type Placement } from "./placements";
import { leftAt, unusedAmong } from "./settings-nodes";
import type { TagIndex } from "./tag-index";
import { isTest, tagUses } from "./tag-uses";
import { deviceTitleOf, isChannel } from "./tags";
import { textOf, variablesIn } from "./values";

export interface FlowFault {
  readonly at: Placement;
  readonly text: Text;
  /** It comes from a value that the station gives a variable. In a subflow, the instance is then at fault. */
  readonly fromVariable?: boolean;
}

const hasVariablePlace = ({ source }: Placement): boolean => isVariable(source.bus) || isVariable(source.address);

/** Only the runtime knows the process's variables, so what they may mend is not a fault yet. */
function restsOnProcess(device: FlowDevice): boolean {
  const shared = holdersOf(device).map((holder) => sharedValues(device.model, [holder]));
  return variablesIn(shared).length > 0;
}

const hasOwnVariable = ({ node }: Placement): boolean =>
  ["address", ...Object.keys(NODE_FIELDS)].some((key) => isVariable(node[key]));

/** The runtime's own verdict on each of its nodes. */
function runtimeFaults(device: FlowDevice): FlowFault[] {
  const { nodes, nodeFaults, conflict, settingsNodes } = device;
  const isMissing = settingsNodes.includes(undefined);
  if (!isMissing && restsOnProcess(device)) return [];
  return nodes.flatMap((at) => {
    const fault = conflict ?? (hasOwnVariable(at) ? undefined : nodeFaults.get(at));
    return fault ? { at, text: fault.text, fromVariable: !isMissing && hasVariablePlace(at) } : [];
  });
}

function modelFaults(devices: readonly FlowDevice[]): FlowFault[] {
  const placed = devices.filter(({ address }) => !Number.isNaN(address));
  return [...groupBy(placed, ({ key }) => key).values()].flatMap((rivals) => {
    const [first, second] = rivals;
    if (!first || !second) return [];
    const models = rivals.map(({ model }) => model.name);
    const { text } = modelConflict(first.address, models);
    return rivals.flatMap(({ nodes }) => nodes.map((at) => ({ at, text, fromVariable: hasVariablePlace(at) })));
  });
}

/**
 * Two instances of a subflow may share a module, each with channels of its own, or at an address that is no instance's
 * choice. With the same channels, one of them has most likely kept the address that it was made with.
 */
function twinFaults(
  index: TagIndex,
  device: FlowDevice,
  channelsUsedBy: (station: FlowStation) => string,
): FlowFault[] {
  if (Number.isNaN(device.address)) return [];
  const title = deviceTitleOf(device);
  const alike = groupBy(
    device.nodes.filter(({ source }) => [source.bus, source.address].some(index.isInstanceVariable)),
    ({ source, station }) => `${source.id} ${channelsUsedBy(station)}`,
  );
  return [...alike.values()].flatMap((twins) =>
    twins.flatMap((at) => {
      const twin = twins.find((other) => other !== at);
      if (!twin) return [];
      const name = quote(twin.station.name);
      const text = {
        en: `The instance ${name} has ${title.en} too. Give each instance its own address.`,
        zh: `实例 ${name} 也使用 ${title.zh}。请为每个实例设置不同的地址。`,
      };
      return { at, text, fromVariable: true };
    }),
  );
}

/**
 * In a pasted station, some nodes of a module have moved to its own module, and the rest are still on the original's.
 * Both give the same names, so the blocks that use those are broken. The nodes that stayed behind are the cause.
 */
function leftBehindFaults(index: TagIndex, users: readonly Placement[]): FlowFault[] {
  return users.flatMap((user) =>
    tagUses(user.node).flatMap(({ name }) => {
      const found = index.find(name, scopeOf(user)).filter(({ station }) => station === user.station);
      const devices = found.flatMap(({ of }) => (isChannel(of) ? of.device : []));
      const own = devices.find(({ stations }) => stations.length === 1);
      const shared = devices.filter(({ stations, model }) => stations.length > 1 && model.name === own?.model.name);
      return own ? shared.flatMap((device) => leftOn(device, own, user.station)) : [];
    }),
  );
}

function leftOn(device: FlowDevice, own: FlowDevice, station: FlowStation): FlowFault[] {
  const other = quote(device.stations.find((one) => one !== station)?.name);
  const here = deviceTitleOf(device);
  const there = deviceTitleOf(own);
  const text = {
    en: `This node is on ${here.en}, which ${other} uses. This station's ${there.en} has the same names, so its blocks cannot tell which is meant. Move this node there too, or rename the channels.`,
    zh: `本节点位于 ${other} 使用的 ${here.zh}。本站的 ${there.zh} 有相同的名称，本站的功能块无法区分。请将本节点也移到该模块，或重命名通道。`,
  };
  return device.nodes.filter((at) => at.station === station).map((at) => ({ at, text }));
}

/** The node that named the module's settings node has gone, and those that are left could not take it over. */
function unnamedSettingsFaults({ devices, configs }: TagIndex, running: readonly Placement[]): FlowFault[] {
  const nodes = running.map(({ node }) => node);
  const unused = unusedAmong(configs.settingsNodes, nodes);
  return devices.flatMap((device) => {
    const { model, bus, address, settingsNodes } = device;
    const left =
      settingsNodes.length === 0 ? leftAt(unused, model, moduleKey({ bus: bus.id, address }, {})).at(-1) : undefined;
    if (!left || sameSettings(sharedValues(model, [left]), sharedValues(model, holdersOf(device)))) return [];
    const { en, zh } = deviceTitleOf(device);
    const text = {
      en: `${en} would run without the settings that were last entered for it, since no node names them any more. Undo, unlock this flow, or enter them in this node's panel.`,
      zh: `${zh} 将在缺少其最近设置的情况下运行，因为已没有节点引用这些设置。请撤销、解锁本流程，或在本节点的面板中重新输入。`,
    };
    return device.nodes.map((at) => ({ at, text, fromVariable: hasVariablePlace(at) }));
  });
}

function namesakeFaults(placements: readonly Placement[]): FlowFault[] {
  const named = placements.filter((at) => isBlock(at) && textOf(at.node.name).trim() && !isVariable(at.node.name));
  const namesakes = groupBy(named, ({ station, node }) => `${station.id} ${tagKey(textOf(node.name))}`);
  return [...namesakes.values()]
    .filter(({ length }) => length > 1)
    .flat()
    .map((at) => {
      const name = quote(at.node.name);
      const text = {
        en: `Another block in this station is called ${name} too, so no tag, page or journal can tell them apart. Rename one of them.`,
        zh: `本站中另一个功能块也叫 ${name}，标签、页面和日志都无法区分它们。请重命名其中之一。`,
      };
      return { at, text, fromVariable: isVariable(at.source.name) };
    });
}

function allFaults(index: TagIndex): FlowFault[] {
  const { devices } = index;
  const running = index.placements.filter(({ station, node }) => station.runs && !node.d && !isTest(node));
  const byStation = groupBy(running, ({ station }) => station);
  const channelsUsedBy = (station: FlowStation): string =>
    JSON.stringify(byStation.get(station)?.map(({ node }) => [node.channel, tagUses(node).map(({ name }) => name)]));
  return [
    ...modelFaults(devices),
    ...devices.flatMap(runtimeFaults),
    ...devices.flatMap((device) => twinFaults(index, device, channelsUsedBy)),
    ...leftBehindFaults(index, running),
    ...unnamedSettingsFaults(index, running),
    ...namesakeFaults(running),
  ];
}

const found = new WeakMap<TagIndex, Map<string, FlowFault[]>>();

/** Those of one node: in a subflow, for each instance. */
export function faultsOf(index: TagIndex, id: string): readonly FlowFault[] {
  const byNode = found.get(index) ?? groupBy(allFaults(index), ({ at }) => at.source.id);
  found.set(index, byNode);
  return byNode.get(id) ?? [];
}
