import { readFileSync } from "node:fs";
import { MODELS } from "../../lib/devices";
import { inProject } from "../build/project";
import type { Adapter } from "./options";

export interface FlowNode {
  readonly id: string;
  readonly type: string;
  readonly channels?: Readonly<Record<string, object>>;
  readonly [property: string]: unknown;
}

/** The channel settings that only shape what is read. Any other may end in a write. */
const READING_SETTINGS = ["name", "invert", "debounceMs", "unit", "min", "max", "deadband"];

const ABOUT = `This flow reads the demo's three modules and writes nothing to them. Open the debug sidebar to see the values.

A module that shows "no reply" is absent or at another address. Open the bus to scan for it, or change the address in its node.`;

export function demoFlow(): FlowNode[] {
  return ["lift-station.json", "lift-station-page.json"].flatMap(
    (file) => JSON.parse(readFileSync(inProject("examples", file), "utf8")) as FlowNode[],
  );
}

function readingSettings({ channels = {} }: FlowNode): Record<string, object> {
  const keep = (settings: object): object =>
    Object.fromEntries(Object.entries(settings).filter(([key]) => READING_SETTINGS.includes(key)));
  return Object.fromEntries(Object.entries(channels).map(([id, settings]) => [id, keep(settings)]));
}

/** A flow that reads each module of `demo` on a real adapter. It is built from nothing, so whatever the demo gains cannot write here. */
export function readingFlow(demo: readonly FlowNode[], adapter: Adapter): FlowNode[] {
  const z = "reads";
  const debug = (id: string, y: number): FlowNode => ({
    id,
    type: "debug",
    z,
    name: id,
    active: true,
    tosidebar: true,
    complete: "payload",
    x: 450,
    y,
    wires: [],
  });
  const readers = MODELS.flatMap(({ nodeType }) => demo.find(({ type }) => type === nodeType) ?? []).map(
    (node, index) => ({
      id: node.type,
      type: node.type,
      z,
      bus: "adapter",
      address: node.address,
      action: "read",
      channels: readingSettings(node),
      x: 160,
      y: 120 + 80 * index,
      wires: [["state"], ["health"]],
    }),
  );
  return [
    { id: z, type: "tab", label: "Reads" },
    { id: "adapter", type: "rs485-bus", transport: "serial", ...adapter },
    {
      id: "about",
      type: "comment",
      z,
      name: "Reads three modules and writes nothing",
      info: ABOUT,
      x: 220,
      y: 40,
      wires: [],
    },
    ...readers,
    debug("state", 160),
    debug("health", 240),
  ];
}
