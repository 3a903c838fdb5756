// What the editor marks on a bus, beyond the runtime's rules.
import type { Problem } from "../../../lib/base/fields";
import { endpointMarks, sharedWiresMark } from "../../../lib/bus/endpoint-marks";
import { readBusSettings } from "../../../lib/bus/settings";
import { configNodes, flowNodes, isEnabled, type EditorNode, type Values } from "../../editor/red";
import { serverLacks } from "./server-ports";

/** A bus that no node uses is never opened. */
const runs = (bus: EditorNode): boolean =>
  isEnabled(bus) && flowNodes().some((node) => node.bus === bus.id && isEnabled(node));

function sharedWiresMarks(values: Readonly<Values>, node: EditorNode): Problem[] {
  const own = readBusSettings(values).settings;
  if (!own) return [];
  const marks = configNodes().flatMap((other) => {
    const theirs = other.type === node.type && other.id !== node.id && readBusSettings(other).settings;
    const mark = theirs && sharedWiresMark(own, theirs);
    return mark && runs(other) ? mark : [];
  });
  const worst = marks.find(({ warning }) => !warning) ?? marks[0];
  return worst ? [{ ...worst, warning: worst.warning || !runs(node) }] : [];
}

export function busMarks(values: Readonly<Values>, node: EditorNode): Problem[] {
  return [...endpointMarks(values, serverLacks), ...sharedWiresMarks(values, node)];
}
