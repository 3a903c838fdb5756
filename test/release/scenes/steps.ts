import { FlowRig } from "../../support/flow-rig";
import { asJson } from "../fixtures";

export const named = (names: Record<string, string>) =>
  Object.fromEntries(Object.entries(names).map(([id, name]) => [id, { name }]));

const channels = named({ DI1: "door", DO1: "pump" });
export const PANEL = { id: "panel", type: "s7244-io", name: "Panel", address: 1, channels };

/** A message from a flow. Whatever passes it on must keep these. */
export const message = (more = {}) => ({ topic: "mine", mine: "kept", ...more });

/** The frames that the master sends, and their numbers, may change. One line of each kind shows the form. */
export function oneOfEachKind(lines) {
  const kinds = [...new Map(lines.map((line) => [line.kind, line])).values()];
  const form = ({ id, hex, ...rest }) => ({ ...rest, id: typeof id, hex: hex?.replace(/^\w\w( \w\w)*$/, "bytes") });
  return kinds.map(form);
}

/** Notes what nodes send, step by step. */
export class Steps {
  readonly seen = {};

  constructor(private readonly rig: FlowRig) {}

  /** Lets time pass, and notes all that these nodes have sent since the last step, and all that was caught. */
  async note(step: string, ids: string[], ms = 1000) {
    await this.rig.advance(ms);
    const outputs = ids.flatMap((id) => [1, 2].map((output) => [`${id} ${output}`, this.rig.sent(id, output)]));
    const taken = [...outputs, ["caught", this.rig.caught]].map(([name, list]) => [name, list.splice(0).map(plain)]);
    for (const id of this.rig.status.keys()) for (const output of [1, 2]) this.rig.sent(id, output).length = 0;
    return (this.seen[step] = Object.fromEntries(taken));
  }

  /** Sends a node a message, and notes what comes of it. */
  async send(step: string, id: string, more = {}, ms = 1000) {
    await this.rig.ask(id, message(more));
    return this.note(step, [id], ms);
  }
}

export function begin() {
  const rig = new FlowRig();
  return { rig, steps: new Steps(rig) };
}

/** Without what Node-RED itself adds. */
function plain(msg) {
  const error = msg.error && { message: msg.error.message, code: msg.error.code, source: { id: msg.error.source.id } };
  return asJson({ ...msg, _msgid: undefined, error });
}
