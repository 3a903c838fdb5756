// How each node looks in the palette. Within a group, the nodes come in the order of package.json.
import type { Text } from "../../lib/base/text";
import { DECLARATIONS } from "../../lib/control/blocks/declarations";

export interface PaletteGroup {
  /** What `paletteCategories` in Node-RED's settings calls it. The palette would cut it at a hyphen. */
  readonly category: string;
  readonly label: Text;
  readonly color: string;
  /** The node types, each with its numbers of inputs and outputs. */
  readonly ports: Readonly<Record<string, readonly [inputs: number, outputs: number]>>;
}

const GROUPS: readonly PaletteGroup[] = [
  {
    category: "RS485",
    label: { en: "RS485 modules", zh: "RS485 模块" },
    color: "#7fbfb4",
    ports: { "s7244-io": [1, 2], "m7116-di": [1, 2], "m1507-aio": [1, 2], "rs485-device": [1, 2] },
  },
  {
    category: "RS485_control",
    label: { en: "RS485 control", zh: "RS485 控制" },
    color: "#e6b566",
    ports: {
      ...Object.fromEntries(DECLARATIONS.map(({ nodeType, outputs }) => [nodeType, [1, outputs.length] as const])),
      "io-panel": [0, 0],
      "io-events": [1, 1],
    },
  },
  {
    category: "RS485_tools",
    label: { en: "RS485 tools", zh: "RS485 工具" },
    color: "#aebfd1",
    ports: { "rs485-sim": [1, 1], "io-test": [0, 0], "rs485-diagnostics": [1, 1], "rs485-modbus": [1, 1] },
  },
];

/** They are in no group. */
export const CONFIG_TYPES = ["rs485-bus", "rs485-settings"];

export function groupOf(type: string): PaletteGroup | undefined {
  const group = GROUPS.find(({ ports }) => type in ports);
  if (!group && !CONFIG_TYPES.includes(type)) throw new Error(`Add ${type} to a group in scripts/build/palette.ts.`);
  return group;
}

/** The part of a node's definition that its page states. */
export function lookOf(type: string): Record<string, string | number> {
  const group = groupOf(type);
  const icon = `${type}.svg`;
  const ports = group?.ports[type];
  if (!ports) return { category: "config", icon };
  const [inputs, outputs] = ports;
  return { category: group.category, color: group.color, icon, inputs, outputs };
}
