// The two examples of io-events in a real Node-RED, against a web server and a Mosquitto of the test's own.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { Example } from "../support/examples";
import { Mosquitto } from "../support/mosquitto";
import { NodeRedProcess } from "../support/node-red-process";
import { until } from "../support/until";

/** The client that Node-RED's own MQTT nodes use. */
const mqtt = createRequire(require.resolve("@node-red/nodes"))("mqtt");

describe("the examples of io-events", () => {
  let red: NodeRedProcess;
  before(async () => (red = await NodeRedProcess.start({ settings: { mqttReconnectTime: 500 } })));
  after(() => red?.dispose());

  describe("escalation", () => {
    const example = new Example("escalation");
    const press = (name: string) => red.inject(example.id("inject", name));
    const calls: { path: string; event }[] = [];
    const mishaps: ("hang up" | "refuse")[] = [];
    const server = createServer(async (request, response) => {
      const event = await json(request);
      const mishap = mishaps.shift();
      if (mishap === "hang up") return void request.socket.destroy();
      if (!mishap) calls.push({ path: `${request.method} ${request.url}`, event });
      response.writeHead(mishap ? 503 : 200).end("noted");
    });
    const called = async (count: number) => {
      await until(
        () => calls.length >= count,
        () => JSON.stringify(calls) + red.log,
      );
      return calls.splice(0).map(({ path, event }) => `${path} ${event.text}: ${event.to}`);
    };
    const acknowledge = async () => {
      await press("dry it");
      await press("acknowledge");
      await red.waitForStatus(example.id("io-alarm"), /^normal/);
    };

    before(() => once(server.listen(0, "127.0.0.1"), "listening"));
    after(() => server.close().closeAllConnections());

    it("calls the first webhook at once, tries again, and calls the second if nobody acknowledges", async () => {
      const { env } = example.find("tab");
      assert.deepEqual([env[0].value, env[1].value], ["", ""], "As it comes, it calls nobody.");
      for (const variable of env)
        variable.value = `http://127.0.0.1:${(server.address() as AddressInfo).port}/${variable.name}`;
      example.find("io-events", "still unacknowledged").unackedForMs = 3000;
      example.find("delay").timeoutUnits = "milliseconds";
      await red.deploy(example.nodes);
      mishaps.push("hang up", "refuse");
      await press("flood the cellar");
      assert.deepEqual(await called(2), [
        "POST /FIRST_WEBHOOK Water in the cellar: unacked",
        "POST /SECOND_WEBHOOK Water in the cellar: unacked",
      ]);
      assert.equal(red.debug.filter(({ name }) => name === "not delivered").length, 2);
      await acknowledge();
    });

    it("calls the second for an alarm that waited when Node-RED was killed", async () => {
      await press("flood the cellar");
      assert.deepEqual(await called(1), ["POST /FIRST_WEBHOOK Water in the cellar: unacked"]);
      await red.kill();
      await red.restart();
      assert.match((await called(1)).join(), /^POST \/SECOND_WEBHOOK Water in the cellar: (unacked|returned)$/);
    });
  });

  describe("home-assistant", () => {
    const example = new Example("home-assistant");
    const ODD = ["a b", "a_b", "a/b", "a+b", "a#b", "液位", "水位", '{{ 1 }} "$x"'];
    /** An M1507's twelve channels, and an alarm. */
    const GREENHOUSE_TAGS = 13;
    const seen = new Map<string, string>();
    let broker: Mosquitto;
    let client;

    const configs = () =>
      [...seen].filter(([topic]) => topic.endsWith("/config")).map(([topic, text]) => ({ topic, ...JSON.parse(text) }));
    const configOf = (name: string) => configs().find((config) => config.name === name);
    const announced = () =>
      until(
        () => configs().length === GREENHOUSE_TAGS + ODD.length,
        () => JSON.stringify(configs().map(({ name }) => name)) + red.log,
      );
    const isOnline = ({ topic, value_template }) => {
      if (!value_template) return seen.get(topic) === "online";
      const [, id] = /^{{ "online" if "([^"\\]+)" in value_json else "offline" }}$/.exec(value_template);
      return JSON.parse(seen.get(topic) ?? "[]").includes(id);
    };
    /** Waits until Home Assistant would show this. */
    const shows = (name: string, state: RegExp) =>
      until(
        () => {
          const { availability, state_topic } = configOf(name);
          const available = availability.every(isOnline);
          return state.test(available ? seen.get(state_topic) : "unavailable");
        },
        () => `${name} ${state} ${JSON.stringify([...seen].filter(([topic]) => !topic.endsWith("/config")))}`,
      );

    before(async () => {
      broker = await Mosquitto.start();
      client = await mqtt.connectAsync({ host: "127.0.0.1", port: broker.port });
      client.on("message", (topic, payload) => seen.set(topic, String(payload)));
      await client.subscribeAsync("#");
      Object.assign(example.find("mqtt-broker"), { broker: "127.0.0.1", port: broker.port });
      example.nodes.push(
        { id: "north", type: "tab", label: "北/站 #1" },
        ...ODD.map((name) => ({
          id: `tag ${name}`,
          type: "io-tag",
          z: "north",
          x: 0,
          y: 0,
          wires: [],
          name,
          kind: "number",
          stored: true,
          initial: 0,
        })),
      );
      await red.deploy(example.nodes);
    });
    after(async () => {
      await client?.endAsync(true);
      await broker?.stop();
    });

    it("announces each tag under a valid topic and an id of its own, with its name as text", async () => {
      await announced();
      for (const { topic } of configs())
        assert.match(topic, /^homeassistant\/(binary_)?sensor\/plant\/[\w-]+\/config$/);
      for (const key of ["unique_id", "state_topic"])
        assert.equal(new Set(configs().map((config) => config[key])).size, configs().length);
      for (const name of ODD) {
        assert.deepEqual([configOf(name).device.name, configOf(name).unit_of_measurement], ["北/站 #1", undefined]);
        await shows(name, /^0$/);
      }
      const { unit_of_measurement, availability_mode, topic } = configOf("air temperature");
      assert.deepEqual([unit_of_measurement, availability_mode, topic.split("/")[1]], ["°C", "all", "sensor"]);
      assert.match(configOf("vent open").topic, /binary_sensor/);
    });

    it("follows values, and makes the tags of a lost module unavailable", async () => {
      await shows("Greenhouse too hot", /^OFF$/);
      await red.inject(example.id("inject", "38 °C"));
      await shows("air temperature", /^(38|37\.9)/);
      await shows("Greenhouse too hot", /^ON$/);
      await red.inject(example.id("inject", "pull the cable"));
      await shows("air temperature", /^unavailable$/);
      await shows("液位", /^0$/);
      await red.inject(example.id("inject", "plug it in"));
      await shows("vent open", /^OFF$/);
    });

    it("announces again when Home Assistant starts", async () => {
      for (const { topic } of configs()) seen.delete(topic);
      await client.publishAsync("homeassistant/status", "online");
      await announced();
      await shows("vent open", /^OFF$/);
    });

    it("keeps a renamed tag's id, and makes a deleted tag unavailable", async () => {
      const { unique_id } = configOf("液位");
      example.find("io-tag", "液位").name = "level";
      example.nodes.splice(example.nodes.indexOf(example.find("io-tag", "水位")), 1);
      await red.deploy(example.nodes, "nodes");
      assert.equal((await until(() => configOf("level"))).unique_id, unique_id);
      await shows("水位", /^unavailable$/);
    });

    it("makes a tag unavailable that was deleted while the broker was out of reach", async () => {
      await red.deploy([]);
      example.nodes.splice(example.nodes.indexOf(example.find("io-tag", "a+b")), 1);
      await red.deploy(example.nodes);
      await shows("a b", /^0$/);
      await shows("a+b", /^unavailable$/);
    });

    it("makes all unavailable when Node-RED is killed, until it is back", async () => {
      await shows("level", /^0$/);
      await red.kill();
      await shows("level", /^unavailable$/);
      await red.restart();
      await shows("level", /^0$/);
    });

    it("gives a number the classes that Home Assistant allows for its unit", async () => {
      const setpoint = (unit: string) => ({ type: "io-tag", kind: "number", stored: true, initial: 0, unit });
      const counter = (unit: string) => ({ type: "io-counter", source: "vent open", measure: "count", unit });
      const blocks = {
        room: setpoint("℃"),
        damp: setpoint("%RH"),
        tank: setpoint("m3"),
        quota: setpoint("kWh"),
        odd: setpoint("constructor"),
        water: { ...counter("L"), period: "day" },
        energy: counter("kWh"),
        hours: { ...counter("h"), measure: "hours" },
        flow: { ...counter("L/min"), windowMs: 60_000 },
        starts: counter(""),
      };
      const place = { z: example.id("tab", { label: "Home Assistant" }), x: 0, y: 0, wires: [] };
      const meter = { ...example.find("rs485-settings").channels, AI1: { name: "meter", unit: "kWh", min: 0, max: 9 } };
      example.find("rs485-settings").channels = meter;
      const added = Object.entries(blocks).map(([name, block]) => ({ id: name, name, ...place, ...block }));
      await red.deploy([...example.nodes, ...added]);
      const wanted = {
        "air temperature": ["°C", "temperature", "measurement"],
        "vent open": [undefined, undefined, undefined],
        meter: ["kWh", "energy", "total_increasing"],
        room: ["°C", "temperature", "measurement"],
        damp: ["%", "humidity", "measurement"],
        tank: ["m³", "volume_storage", "measurement"],
        quota: ["kWh", "energy", undefined],
        odd: ["constructor", undefined, "measurement"],
        water: ["L", "water", "total_increasing"],
        energy: ["kWh", "energy", "total_increasing"],
        hours: ["h", "duration", "total_increasing"],
        flow: ["L/min", "volume_flow_rate", "measurement"],
        starts: [undefined, undefined, "measurement"],
      };
      for (const [name, classes] of Object.entries(wanted)) {
        const { unit_of_measurement, device_class, state_class } = await until(() => configOf(name));
        assert.deepEqual([unit_of_measurement, device_class, state_class], classes, name);
      }
    });
  });
});
