// A tag is drawn again beside a block that uses it, as in a ladder diagram, where a line would be hard to follow:
// from a tag that many blocks use, to a horn that many share, and back round a loop.
import { Graph, type Line } from "./logic";
import { walk } from "./walk";

const MOST_LINES_FROM_AN_INPUT = 2;
const MOST_LINES_FROM_A_BLOCK = 8;
const MOST_LINES_TO_A_RELAY = 3;

/** The lines that close a loop. */
function backLines(lines: readonly Line[], graph: Graph): Set<Line> {
  const starts = lines.map(({ from }) => from);
  const inputs = starts.filter((box) => graph.into(box).length === 0);
  const order = walk([...inputs, ...starts], graph.targets);
  const places = new Map(order.map((box, place) => [box, place]));
  return new Set(lines.filter(({ from, to }) => (places.get(to) ?? 0) >= (places.get(from) ?? 0)));
}

/** @returns the lines to draw, which have no loop, each with the line that it stands for */
export function withRepeats(lines: readonly Line[]): Map<Line, Line> {
  const graph = new Graph(lines);
  const back = backLines(lines, graph);
  const drawn = (line: Line): Line => {
    const { from, to, user } = line;
    if (to !== user)
      return back.has(line) || graph.into(to).length > MOST_LINES_TO_A_RELAY ? { ...line, to: { ...to } } : line;
    const out = graph.outOf(from);
    const most = graph.into(from).length === 0 ? MOST_LINES_FROM_AN_INPUT : MOST_LINES_FROM_A_BLOCK;
    return back.has(line) || (out.length > most && line !== out[0]) ? { ...line, from: { ...from } } : line;
  };
  return new Map(lines.map((line) => [drawn(line), line]));
}
