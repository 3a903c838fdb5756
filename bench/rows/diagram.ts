import { draw } from "../../lib/diagram/draw";
import { logicOf } from "../../lib/diagram/logic";
import { ON_SCREEN, partsOf } from "../../lib/diagram/parts";
import { byStation } from "../../lib/diagram/select";
import { deployed, type FlowNode } from "../../lib/flows";
import { ms, percentile, table, type Row } from "../report";
import { now } from "../time";

const TRIALS = 7;
const STATION = { id: "station", type: "tab", label: "Station" };
const BLOCKS_PER_PUMP = 5;

/** A module, two alarms, a logic block, an interlock and a counter. All share an emergency stop and a horn. */
function pump(index: number, waitsFor: number | undefined): FlowNode[] {
  const tag = (name: string): string => `${name} ${index}`;
  const names = { DI1: "wanted", DI2: "overload", DI3: "running", DI4: "reset", DO1: "relay" };
  const channels = Object.fromEntries(Object.entries(names).map(([id, name]) => [id, { name: tag(name) }]));
  const holds = [tag("Tripped"), "emergency stop"].map((name) => ({ tag: name, test: "false" }));
  const conditions = [{ tag: tag("Ready") }, ...(waitsFor === undefined ? [] : [{ tag: `Pump ${waitsFor}` }])];
  const nodes = [
    { type: "s7244-io", bus: "bus", address: (index % 200) + 2, channels },
    { type: "io-alarm", name: tag("Tripped"), source: tag("overload"), when: "true", horn: "horn" },
    { type: "io-logic", name: tag("Ready"), conditions: holds },
    {
      type: "io-interlock",
      name: tag("Pump"),
      output: tag("relay"),
      demandTag: tag("wanted"),
      resetTag: tag("reset"),
      conditions,
    },
    {
      type: "io-alarm",
      name: tag("Fails"),
      source: tag("Pump"),
      when: "differs",
      feedback: tag("running"),
      horn: "horn",
    },
    { type: "io-counter", name: tag("Hours"), source: tag("running"), measure: "hours" },
  ];
  return nodes.map((node, place) => ({ id: `pump${index}-${place}`, z: STATION.id, ...node }));
}

/** @param inRow so many pumps start one after the other, each as a condition of the next */
export function pumpStation(blocks: number, inRow: number): FlowNode[] {
  const channels = { DI1: { name: "emergency stop" }, DO1: { name: "horn" } };
  const pumps = Array.from({ length: blocks / BLOCKS_PER_PUMP }, (_, index) =>
    pump(index, index % inRow === 0 ? undefined : index - 1),
  );
  return [
    STATION,
    { id: "bus", type: "rs485-bus", transport: "simulator" },
    { id: "shared", z: STATION.id, type: "s7244-io", bus: "bus", address: 1, channels },
    ...pumps.flat(),
  ];
}

/** All that the editor does to open a diagram, but for the browser's own drawing. */
function firstPart(flows: readonly FlowNode[]): { parts: number; boxes: number; lines: number } {
  const selection = byStation(logicOf(deployed(flows))).get(STATION.id);
  const [first, ...others] = selection ? partsOf(selection, ON_SCREEN) : [];
  if (!first) throw new Error("The station has no blocks.");
  const { boxes, lines } = draw(first, { station: STATION, language: "en", live: true });
  return { parts: others.length + 1, boxes: boxes.length, lines: lines.length };
}

export const diagram: Row = {
  title: "Drawing the logic diagram",
  target: "a station of 200 blocks within 1 s, and a larger one in parts",
  async run({ length }) {
    const print = table("station", "parts", "boxes", "lines", "median", "longest");
    const stations = {
      "200 blocks": pumpStation(200, 1),
      "200 blocks, pumps in rows of 5": pumpStation(200, 5),
      "1,000 blocks, first part": pumpStation(1000, 1),
    };
    for (const [name, flows] of Object.entries(stations)) {
      const trials = Array.from({ length: Math.ceil(TRIALS * length) }, () => {
        const start = now();
        firstPart(flows);
        return now() - start;
      });
      const { parts, boxes, lines } = firstPart(flows);
      print(name, parts, boxes, lines, ms(percentile(trials, 0.5), 0), ms(percentile(trials, 1), 0));
    }
  },
};
