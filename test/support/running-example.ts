// An example as it comes, on its own simulator and on simulated time.
import assert from "node:assert/strict";
import { Example } from "./examples";
import { coreNode, FlowRig } from "./flow-rig";
import { Transcript } from "./transcript";

const CORE = ["common/20-inject", "common/21-debug", "common/90-comment"].map(coreNode);

export class RunningExample extends Example {
  readonly rig = new FlowRig({ nodes: CORE });
  /** The moves of the relays of the S7244 at address 1, such as `contactor on`. */
  readonly moves: { move: string; at: number }[] = [];
  simulation;
  transcript: Transcript;
  private movesTold = 0;

  /** Also after `rig.shutDown()`. The simulator is then a new one, and the stored state is the old one. */
  async start() {
    const { rig } = this;
    await rig.start([], 0);
    await this.deploy(0);
    this.simulation = rig.plant.runtimes[0].simulation;
    this.transcript = new Transcript(this.simulation.wire);
    const { channels } = this.find("rs485-settings", { model: "S7244" });
    this.simulation.moduleAt(1).relayMoved.on(({ id, on }) => {
      this.moves.push({ move: `${channels[id].name} ${on ? "on" : "off"}`, at: rig.clock.now() });
    });
    await rig.advance(2000);
    return this;
  }

  /** An inject node keeps real time, so those that fire at a deploy are pressed instead. */
  async deploy(ms = 1000) {
    await this.rig.deploy(this.nodes.map((node) => (node.type === "inject" ? { ...node, once: false } : node)));
    for (const { name } of this.ofType("inject").filter(({ once }) => once)) await this.click(name, 0);
    await this.rig.advance(ms);
  }

  /** Presses an inject node, and lets `ms` pass. */
  async click(name: string, ms = 1000) {
    await this.rig.ask(this.id("inject", name));
    await this.rig.advance(ms);
  }

  /** The moves since the last call. */
  moved() {
    const news = this.moves.slice(this.movesTold);
    this.movesTold = this.moves.length;
    return news.map(({ move }) => move);
  }

  status(type: string, name: string) {
    return this.rig.status.get(this.id(type, name)).text;
  }

  /** Fails if an error was logged, or if an "on" on the wire started no relay. */
  async stop() {
    const errors = this.rig.logged("error");
    const ons = this.transcript.writes.filter((line) => /coils \d+=.*1/.test(line));
    const starts = this.moves.filter(({ move, at }) => move.endsWith(" on") && at >= this.transcript.requests[0].at);
    await FlowRig.stop();
    assert.deepEqual(errors, []);
    assert.equal(ons.length, starts.length, `one write for each start: ${ons}`);
  }
}
