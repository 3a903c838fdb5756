// The two MQTT examples, each in a Node-RED of its own, with Mosquitto between them.
import assert from "node:assert/strict";
import { Example } from "../support/examples";
import { Mosquitto } from "../support/mosquitto";
import { NodeRedProcess } from "../support/node-red-process";
import { until } from "../support/until";

const COMMAND = "sites/north/command";

describe("the MQTT examples", () => {
  const siteFlow = new Example("mqtt-site");
  const centreFlow = new Example("mqtt-centre");
  const publisher = centreFlow.id("mqtt out");
  let broker: Mosquitto;
  let site: NodeRedProcess;
  let centre: NodeRedProcess;

  const next = (kind: string, test?) => centre.nextDebug(centreFlow.id("debug", kind), test);
  const press = (name: string) => centre.inject(centreFlow.id("inject", name));
  const publish = (payload, retain = false) =>
    centre.inject(retain ? "retained" : centreFlow.id("inject", "north: pump on"), { topic: COMMAND, payload });
  const pumpStates = () =>
    centre.debug.filter(({ id }) => id === centreFlow.id("debug", "state")).map(({ value }) => value.values?.sitePump);

  /** Deploys the site afresh, and waits until the centre has heard from it. */
  async function deploySite(change: (example: Example) => void = () => undefined, name = "north") {
    const example = new Example("mqtt-site");
    Object.assign(example.find("mqtt-broker"), { broker: "127.0.0.1", port: broker.port });
    change(example);
    await site.deploy([]);
    const from = broker.log.length;
    centre.debug.length = 0;
    await site.deploy(example.nodes);
    await broker.logs(new RegExp(`\tsites/${name}/command \\(QoS`), from);
    await until(() => pumpStates().includes(false));
  }

  /** Results come in order, so once this command's refusal is in, every earlier one has been answered. */
  async function assertPumpNeverRan() {
    await publish({ nothing: true });
    await next("result", ({ code }) => code === "bad-command");
    assert.deepEqual(new Set(pumpStates()), new Set([false]));
  }

  before(async () => {
    broker = await Mosquitto.start();
    Object.assign(centreFlow.find("mqtt-broker"), { broker: "127.0.0.1", port: broker.port });
    const z = centreFlow.id("tab");
    const careless = [
      { id: "retained", type: "inject", z, x: 0, y: 0, wires: [["retainer"]] },
      { ...centreFlow.find("mqtt out"), id: "retainer", g: undefined, retain: "true" },
    ];
    const settings = { mqttReconnectTime: 500 };
    site = await NodeRedProcess.start({ settings });
    centre = await NodeRedProcess.start({ settings, flows: [...centreFlow.nodes, ...careless] });
    await centre.waitForStatus(publisher, /status\.connected/);
  });

  after(async () => {
    await Promise.all([site?.dispose(), centre?.dispose()]);
    await broker?.stop();
  });

  it("reports a site's link, health and state, and carries out commands", async () => {
    await deploySite();
    await next("link", (link) => link === "online");
    await next("health", ({ online }) => online === true);
    await press("north: pump on");
    assert.deepEqual(await next("result"), { ok: true });
    const state = await next("state", ({ values }) => values.sitePump && values.sitePumpRuns);
    assert.equal(state.quality, "good");
    await press("north: pump off");
    assert.deepEqual(await next("result"), { ok: true });
    await next("state", ({ values }) => !values.sitePump && !values.sitePumpRuns);
    assert.doesNotMatch(site.log + centre.log, /\[error\]/);
  });

  it("replaces the state of a lost module, and refuses its commands with the cause", async () => {
    await deploySite();
    await site.inject(siteFlow.id("inject", "pull the cable"));
    assert.equal((await next("health", ({ online }) => online === false)).code, "timeout");
    assert.equal((await next("state", ({ quality }) => quality === "bad")).values, null);
    await press("north: pump on");
    assert.equal((await next("result")).ok, false);
    await site.inject(siteFlow.id("inject", "put it back"));
    await next("health", ({ online }) => online);
    await until(() => pumpStates().length > 0);
    await assertPumpNeverRan();
  });

  it("takes every topic from the site's name, and ignores another site's commands", async () => {
    await deploySite(
      (example) => (example.find("tab").env.find(({ name }) => name === "SITE").value = "south"),
      "south",
    );
    await press("north: pump on");
    await press("south: pump off");
    await until(() => centre.debug.some(({ topic }) => topic === "sites/south/result"));
    assert.deepEqual(new Set(pumpStates()), new Set([false]));
    await press("south: pump on");
    await until(() => centre.debug.some(({ topic, value }) => topic === "sites/south/state" && value.values.sitePump));
  });

  it("does not start the pump for a retained command, neither live nor when the site connects", async () => {
    await deploySite();
    await publish({ sitePump: true }, true);
    assert.equal((await next("result")).code, "retained");
    await assertPumpNeverRan();
    await deploySite();
    await assertPumpNeverRan();
  });

  it("refuses the replay of a retained command on MQTT 3.1.1, which cannot turn replays off", async () => {
    await site.deploy([]);
    const from = broker.log.length;
    await publish({ sitePump: true }, true);
    await broker.logs(/Received PUBLISH .* r1, .*command/, from);
    await deploySite((example) => (example.find("mqtt-broker").protocolVersion = "4"));
    assert.equal((await next("result")).code, "retained");
    await assertPumpNeverRan();
  });

  it("sends state and health again to a broker that has lost them", async () => {
    await deploySite();
    await assertPumpNeverRan();
    await broker.restart();
    await broker.logs(/Received PUBLISH .* r1, .*north\/state/);
    await broker.logs(/Received PUBLISH .* r1, .*north\/health/);
    await broker.logs(/\tsites\/\+\/result \(QoS/);
  });

  it("leaves no good state at the broker for a module that was lost while the site was cut off", async () => {
    const z = siteFlow.id("tab");
    await deploySite((example) =>
      example.nodes.push({ id: "link", type: "inject", z, x: 0, y: 0, wires: [[example.id("mqtt out", "result")]] }),
    );
    await next("link", (link) => link === "online");
    await site.inject("link", { action: "disconnect" });
    await next("link", (link) => link === "offline");
    await site.inject(siteFlow.id("inject", "pull the cable"));
    await site.waitForStatus(siteFlow.id("s7244-io", "Site I/O"), /no reply/);
    await site.inject("link", { action: "connect" });
    await next("health", ({ online }) => online === false);
    assert.equal((await next("state", ({ quality }) => quality === "bad")).values, null);
    await site.inject(siteFlow.id("inject", "put it back"));
    await next("state", ({ quality }) => quality === "good");
  });

  it("shows a crashed site as offline, and never carries out what was sent meanwhile", async () => {
    await deploySite();
    await next("link", (link) => link === "online");
    await site.kill();
    await next("link", (link) => link === "offline");
    const from = broker.log.length;
    await press("north: pump on");
    await broker.logs(/Received PUBLISH .*command/, from);
    centre.debug.length = 0;
    await site.restart();
    await broker.logs(/\tsites\/north\/command \(QoS/, from);
    await until(() => pumpStates().length > 0);
    await assertPumpNeverRan();
  });
});
