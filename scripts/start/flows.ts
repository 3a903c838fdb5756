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

const read = (...path: string[]): FlowNode[] => JSON.parse(readFileSync(inProject(...path), "utf8")) as FlowNode[];

const alsoNeeds =
  (condition: object) =>
  ({ conditions }: FlowNode): object => ({ conditions: [conditions, condition].flat() });

/** Only the simulator closes this spare input. It holds the pumps back if the demo, which is in Auto, is moved to a real bus. */
const ON_SIMULATOR = { tag: "onSimulator", test: "true", mode: "run" };

/** The lift station and its page, as they are shipped, and a tab of faults that has no place on a real bus. */
export function demoFlow(): FlowNode[] {
  const examples = [...read("examples", "lift-station.json"), ...read("examples", "lift-station-page.json")];
  const faults = read("scripts", "start", "demo.json");
  const faultTags = faults.filter(({ type }) => type === "io-tag").map(({ name }) => `Demo/${String(name)}`);
  const hidden = [...faultTags, ON_SIMULATOR.tag].map((tag) => ({ tag, hide: true }));
  const changes: Record<string, (node: FlowNode) => object> = {
    "lift-settings-1": ({ channels }) => ({ channels: { ...channels, DI4: { name: ON_SIMULATOR.tag } } }),
    "lift-pump1": alsoNeeds(ON_SIMULATOR),
    "lift-pump2": alsoNeeds(ON_SIMULATOR),
    "lift-pump1-feedback": alsoNeeds({ tag: "Demo/Pump 1 broken", test: "false" }),
    "lift-pump2-feedback": alsoNeeds({ tag: "Demo/Pump 2 broken", test: "false" }),
    // The demo's well refills so quickly that a pump on its own starts 35 times an hour.
    "lift-most": () => ({ initial: 50 }),
    "lift-page-panel": ({ tags }) => ({ tags: [tags, hidden].flat() }),
  };
  return [...examples.map((node) => ({ ...node, ...changes[node.id]?.(node) })), ...faults];
}

/** The inject nodes that put the pumps in Auto. No flow does that by itself, since a flow may be moved to real pumps. */
export const AUTO_BUTTONS = ["lift-pump1-auto", "lift-pump2-auto"];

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
