// Where boxes and lines go: inputs in the first column, and relays and alarms in the last.
import { levelsOf } from "./levels";
import { Graph, type Box, type Line, type Selection } from "./logic";
import { boxesOf } from "./parts";
import { walk } from "./walk";

export const BOX_WIDTH = 156;
/** Between two columns a line first turns, and then runs level. Before its box, that stretch carries its label. */
export const LABEL_WIDTH = 84;
const TURN = 56;
const PITCH = BOX_WIDTH + TURN + LABEL_WIDTH;
const MARGIN = 12;
/** Each line into a box has this much of its height. */
const PORT = 15;

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** `x` and `y` are its upper left corner. */
export interface PlacedBox extends Point {
  readonly box: Box;
  readonly height: number;
}

export interface PlacedLine {
  readonly line: Line;
  /** From its start to just before its end. */
  readonly way: readonly Point[];
  readonly end: Point;
}

export interface Layout {
  readonly width: number;
  readonly height: number;
  readonly boxes: readonly PlacedBox[];
  readonly lines: readonly PlacedLine[];
}

const leftOf = (column: number): number => MARGIN + column * PITCH;

/** What rests on nothing is in the first column. All else is as far right as what rests on it allows. */
function columnsOf(boxes: readonly Box[], graph: Graph): Map<Box, number> {
  const isInput = (box: Box): boolean => graph.into(box).length === 0 && graph.outOf(box).length > 0;
  const fromRight = new Map<Box, number>();
  for (const box of walk(boxes, graph.targets))
    fromRight.set(box, 1 + Math.max(-1, ...graph.targets(box).map((target) => fromRight.get(target) ?? -1)));
  const last = Math.max(0, ...fromRight.values());
  return new Map([...fromRight].map(([box, steps]) => [box, isInput(box) ? 0 : last - steps]));
}

/**
 * @param selection its lines have no loop
 * @param textHeight what a box needs for its text
 */
export function layOut(selection: Selection, textHeight: (box: Box) => number): Layout {
  const boxes = boxesOf(selection);
  const graph = new Graph(selection.lines);
  const columns = columnsOf(boxes, graph);
  const columnOf = (box: Box): number => columns.get(box) ?? 0;
  const heightOf = (box: Box): number => Math.max(textHeight(box), PORT * (graph.into(box).length + 1));
  const levels = levelsOf(new Map(boxes.map((box) => [box, heightOf(box)])), selection.lines, columnOf);

  const place = (box: Box): PlacedBox => {
    const height = heightOf(box);
    return { box, height, x: leftOf(columnOf(box)), y: MARGIN + levels.ofBox(box) - height / 2 };
  };
  const wayOf = (line: Line): Point[] => {
    const first = columnOf(line.from);
    const passes = levels.ofLine(line).flatMap((level, index) => {
      const x = leftOf(first + 1 + index);
      return [
        { x: x - LABEL_WIDTH, y: MARGIN + level },
        { x: x + BOX_WIDTH, y: MARGIN + level },
      ];
    });
    return [{ x: leftOf(first) + BOX_WIDTH, y: MARGIN + levels.ofBox(line.from) }, ...passes];
  };
  const linesInto = ({ box, x, y, height }: PlacedBox): PlacedLine[] =>
    graph
      .into(box)
      .map((line) => ({ line, way: wayOf(line) }))
      .sort((a, b) => (a.way.at(-1)?.y ?? 0) - (b.way.at(-1)?.y ?? 0))
      .map(({ line, way }, index, all) => {
        const end = { x, y: y + (height * (index + 1)) / (all.length + 1) };
        return { line, end, way: [...way, { x: x - LABEL_WIDTH, y: end.y }] };
      });
  const placed = boxes.map(place);
  return {
    width: leftOf(Math.max(0, ...columns.values())) + BOX_WIDTH + MARGIN,
    height: levels.height + 2 * MARGIN,
    boxes: placed,
    lines: placed.flatMap(linesInto),
  };
}
