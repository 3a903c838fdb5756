// The steps that do something to the plant or its site, and take no time.
import { Block } from "../control/engine/block";
import { press, setInput, silence } from "../simulation/sim-actions";
import { PRESS_MS, type Step } from "../testing/settings";
import type { NodeError, RunningNodes } from "./node-host";
import type { StationTags } from "./station-tags";

export type Action = Extract<Step, { tag: string }>;

/** Whether a step sets a terminal, which it can do before the plant has read any. */
export const setsTerminal = (step: Step, station: StationTags): boolean =>
  step.do === "set" && !(station.find(step.tag) instanceof Block);

/**
 * @param nodes undefined while they start, when only terminals are set
 * @param refused is told if a node fails the step's message
 * @throws Fault if the step cannot be done
 */
export function act(
  step: Action,
  station: StationTags,
  nodes: RunningNodes | undefined,
  refused: (error: NodeError) => void,
): void {
  if (step.do === "press") return press(station.target(step.tag), step.pressMs ?? PRESS_MS);
  if (step.do === "lose" || step.do === "restore") return silence(station.target(step.tag), step.do === "lose");
  if (step.do === "set" && setsTerminal(step, station)) return setInput(station.target(step.tag), step.value);
  const { id, defaults } = station.receiverOf(step.tag);
  const message = step.do === "set" ? { payload: step.value } : step.do === "send" ? step.msg : {};
  nodes?.send(id, { ...defaults, ...message }, refused);
}
