// Two S7244s with named channels, for the tests of alarms and interlocks.
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writerThread } from "../../lib/store/writer-thread";
import { FlowRig, type RigOptions } from "./flow-rig";

const named = (names: Record<string, string>) =>
  Object.fromEntries(Object.entries(names).map(([id, name]) => [id, { name }]));

export const CONTACTS = {
  id: "contacts",
  type: "s7244-io",
  address: 1,
  pollMs: 100,
  channels: named({ DI1: "a", DI2: "b", DI3: "want", DI4: "button" }),
};
export const RELAYS = {
  id: "relays",
  type: "s7244-io",
  address: 2,
  pollMs: 100,
  channels: named({ DO1: "pump", DO2: "other", DO3: "horn" }),
};
export const TANK = {
  id: "tank",
  type: "m1507-aio",
  address: 3,
  channels: { AI0: { name: "level", min: 0, max: 100, validMin: 1 } },
};

export const interlock = (more = {}) => ({ id: "lock", type: "io-interlock", name: "Pump 1", output: "pump", ...more });
export const alarm = (more = {}) => ({
  id: "alarm",
  type: "io-alarm",
  name: "Alarm",
  source: "a",
  when: "true",
  ...more,
});
export const needs = (tag: string, mode = "run", test = "true") => ({ tag, test, mode });

export class ControlRig extends FlowRig {
  readonly contacts = this.add("S7244", 1);
  readonly relays = this.add("S7244", 2);
  readonly tank = this.add("M1507", 3);
  readonly statePath = join(this.userDir, "rs485-io-state.json");
  readonly moves: { move: string; at: number }[] = [];

  constructor(options?: RigOptions) {
    super(options);
    this.relays.relayMoved.on(({ id, on }) =>
      this.moves.push({ move: `${RELAYS.channels[id]?.name ?? id} ${on ? "on" : "off"}`, at: this.clock.now() }),
    );
  }

  /** Starts with the two S7244s' nodes and these. */
  run(...nodes: object[]) {
    return this.start([CONTACTS, RELAYS, ...nodes]);
  }

  redeploy(...nodes: object[]) {
    return this.deploy([CONTACTS, RELAYS, ...nodes], "full", 500);
  }

  async restart(...nodes: object[]) {
    await this.shutDown();
    await this.run(...nodes);
  }

  /** Ends as a kill does: nothing more reaches the wire or the stored state. */
  async crash() {
    // To a test the real disk takes no time, so all that was handed to it has arrived.
    writerThread["finish"]();
    const stored = existsSync(this.statePath) && readFileSync(this.statePath);
    this.adapter.unplug();
    await this.shutDown();
    writerThread["finish"]();
    if (stored) writeFileSync(this.statePath, stored);
    else rmSync(this.statePath, { force: true });
  }

  /** Sets contacts by their names, and lets time pass. */
  set(levels: Record<string, boolean>, ms = 500) {
    for (const [name, level] of Object.entries(levels)) this.contacts.setInput(this.terminalOf(name), level);
    return this.advance(ms);
  }

  /** A closure so short that only the pulse bit sees it. */
  tap(name: string) {
    this.contacts.press(this.terminalOf(name), 0.01);
    return this.advance(500);
  }

  setLevel(percent: number, ms = 600) {
    this.tank.setAnalog("AI0", percent / 100);
    return this.advance(ms);
  }

  async tell(id: string, msg: object, ms = 300) {
    const outcome = await this.ask(id, msg);
    await this.advance(ms);
    return outcome;
  }

  /** The relays' moves since the last call. */
  moved() {
    return this.moves.splice(0).map(({ move }) => move);
  }

  last(id = "lock") {
    return this.payloads(id).at(-1);
  }

  text(id = "lock") {
    return this.status.get(id).text;
  }

  private terminalOf(name: string) {
    return Object.keys(CONTACTS.channels).find((id) => CONTACTS.channels[id].name === name);
  }
}
