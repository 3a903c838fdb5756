import assert from "node:assert/strict";
import { staleNamesInMessages } from "../../../lib/flows/messages/stale-names";
import { TagIndex } from "../../../lib/flows/tag-index";

const NAMES = { DI1: "guard", DO1: "pump", DO2: "fan", alarm: "Too hot", address: 1 };

function station(z, { alarm, address, ...names }) {
  const channels = Object.fromEntries(Object.entries(names).map(([id, name]) => [id, { name }]));
  const module = { type: "s7244-io", bus: "bus", address };
  const conditions = [{ tag: names.DI1, test: "true", bypass: true }];
  const nodes = [
    { id: "read", ...module, channels },
    { id: "write", ...module, action: "write" },
    { id: "one", ...module, action: "write", channel: "DO3" },
    { id: "lock", type: "io-interlock", name: "Pump 1", output: names.DO1, conditions },
    { id: "alarm", type: "io-alarm", name: alarm, source: names.DI1, when: "true" },
    { id: "sim", type: "rs485-sim" },
    { id: "set sim", type: "rs485-sim", tag: names.DI1 },
    { id: "events", type: "io-events" },
    { id: "mqtt", type: "mqtt out" },
  ];
  return [{ id: z, type: "tab", label: z }, ...nodes.map((node) => ({ ...node, id: `${z} ${node.id}`, z }))];
}

function lines(edit, nodes, language = "en") {
  const flows = (names) => [
    { id: "bus", type: "rs485-bus" },
    ...station("North", names),
    ...station("South", { ...NAMES, address: 2 }),
    ...nodes.map((node) => ({ ...(node.type !== "subflow" && { z: "North" }), ...node })),
  ];
  const after = flows({ ...NAMES, ...edit });
  return staleNamesInMessages(new TagIndex(flows(NAMES)), new TagIndex(after), () => after).map(
    (text) => text[language],
  );
}

const RENAMED = { DI1: "door", DO1: "motor", alarm: "Hot" };
const BYPASS = { p: "bypass", v: '{"tag":"guard","ms":60000}', vt: "json" };
const inject = (to, props, more = {}) => ({
  id: "sender",
  type: "inject",
  name: "Button",
  props,
  wires: [[to]],
  ...more,
});
const change = (to, ...rules) => ({ id: "change", type: "change", rules, wires: [[to]] });
const set = (p, to, tot = "str") => ({ t: "set", p, pt: "msg", to, tot });
const topic = (to, name) =>
  inject(to, [{ p: "payload" }, { p: "topic", vt: "str" }], { topic: name, payloadType: "date" });
const payload = (to, text, payloadType) => inject(to, [{ p: "payload" }], { payload: text, payloadType });
const told = (nodes, edit = RENAMED) => lines(edit, nodes).map((line) => /sends (.*) to /.exec(line)[1]);

describe("a name in an inject or change node, after an edit", () => {
  it("is told with its node and the new name, in both languages", () => {
    const nodes = [inject("North lock", [BYPASS])];
    assert.deepEqual(lines(RENAMED, nodes), [
      'The inject node "Button" in "North" still sends "guard" in msg.bypass.tag to "Pump 1". ' +
        'That tag is now called "door". Change it in that node.',
    ]);
    assert.match(lines(RENAMED, nodes, "zh")[0], /节点 "Button".*"guard".*更名为 "door"/);
  });

  const GUARD = '"guard" in msg.bypass.tag';
  const stale = {
    "a bypass that a change node sets": [GUARD, change("North lock", set("bypass", BYPASS.v, "json"))],
    "a bypass that is set key by key": [
      GUARD,
      change("North lock", set("bypass.tag", "guard"), set("bypass.ms", "5", "num")),
    ],
    "a bypass that is a constant expression": [GUARD, inject("North lock", [{ ...BYPASS, vt: "jsonata" }])],
    "a full name": ['"North/guard" in msg.topic', topic("South sim", "North/guard")],
    "an acknowledgement": ['"too hot" in msg.ack', inject("North alarm", [{ p: "ack", v: "too hot", vt: "str" }])],
    "a simulated input": ['"guard" in msg.topic', topic("North sim", "guard")],
    "a relay in the topic": ['"pump" in msg.topic', topic("North write", "pump")],
    "the topic of an old inject node": ['"pump" in msg.topic', inject("North write", undefined, { topic: "pump" })],
    "a relay in the payload": ['"pump" in msg.payload', payload("North write", '{"pump":true,"fan":false}', "json")],
    "a relay in JSON text": ['"pump" in msg.payload', payload("North write", '{"pump":true}', "str")],
    "a relay as a key": ['"pump" in msg.payload', change("North write", set('payload["pump"]', "wanted", "flow"))],
    "a query of the journal": ['"Too hot" in msg.query.name', change("North events", set("query.name", "Too hot"))],
    "a message that passes other nodes, and goes round": [
      GUARD,
      inject("junction", [BYPASS]),
      { id: "junction", type: "junction", wires: [["change"]] },
      change("delay", set("topic", "other")),
      { id: "delay", type: "delay", wires: [["junction"], ["North lock"]] },
    ],
    "a message from another tab": [
      GUARD,
      { ...inject("out", [BYPASS]), z: "South" },
      { id: "out", type: "link out", z: "South", links: ["in"] },
      { id: "in", type: "link in", wires: [["North lock"]] },
    ],
    "a message through a subflow": [
      GUARD,
      inject("instance", [BYPASS]),
      { id: "sub", type: "subflow", in: [{ wires: [{ id: "inner" }] }], out: [{ wires: [{ id: "inner", port: 0 }] }] },
      { id: "inner", type: "delay", z: "sub", wires: [[]] },
      { id: "instance", type: "subflow:sub", wires: [["North lock"]] },
    ],
    "a message out of a subflow": [
      GUARD,
      { ...inject("", [BYPASS]), z: "sub" },
      { id: "sub", type: "subflow", in: [], out: [{ wires: [{ id: "sender", port: 0 }] }] },
      { id: "instance", type: "subflow:sub", wires: [["North lock"]] },
    ],
    "a message into a subflow": [
      '"North/guard" in msg.topic',
      topic("instance", "North/guard"),
      { id: "sub", type: "subflow", in: [{ wires: [{ id: "inner" }] }], out: [] },
      { id: "inner", type: "rs485-sim", z: "sub" },
      { id: "instance", type: "subflow:sub", wires: [] },
    ],
  };
  for (const [what, [expected, ...nodes]] of Object.entries(stale))
    it(`is told for ${what}`, () => assert.deepEqual(told(nodes), [expected]));

  it("is told when it has gone to another relay", () => {
    const [line] = lines({ DO1: "fan", DO2: "pump" }, [topic("North write", "pump")]);
    assert.match(line, /now called "fan"\. "pump" now means S7244 #1 DO2\./);
  });

  const unrelated = {
    "a topic for a broker": [topic("North mqtt", "pump")],
    "a topic for a node that reads": [topic("North read", "pump")],
    "a topic for a node of one relay": [topic("North one", "pump")],
    "a topic for an interlock": [topic("North lock", "guard")],
    "a topic for a simulation that has its tag": [topic("North set sim", "guard")],
    "a topic beside a payload that names the relays": [
      change("North write", set("topic", "pump"), set("payload", '{"fan":true}', "json")),
    ],
    "a payload that is just that text": [payload("North lock", "guard", "str")],
    "a terminal": [topic("North write", "DO1")],
    "the same name in another station": [inject("South lock", [BYPASS])],
    "a name that was wrong before": [topic("North write", "guard")],
    "the name of a variable": [change("North write", set("topic", "pump", "flow"))],
    "a value in the context": [change("North write", { ...set("topic", "pump"), pt: "flow" })],
    "a topic that is replaced on its way": [topic("change", "pump"), change("North write", set("topic", "fan"))],
    "a bypass that is deleted on its way": [
      inject("change", [BYPASS]),
      change("North lock", { t: "delete", p: "bypass" }),
    ],
    "JSON that is broken": [inject("North lock", [{ ...BYPASS, v: '{"tag":"guard"' }])],
  };
  for (const [what, nodes] of Object.entries(unrelated))
    it(`is not told for ${what}`, () => assert.deepEqual(told(nodes), []));

  it("is not told when its module only gets another address", () => {
    assert.deepEqual(told([topic("North write", "pump")], { address: 9 }), []);
  });
});
