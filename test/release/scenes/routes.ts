// Calls every route, rightly and wrongly. Each release's routes.json holds what it answered.
import { SerialPort } from "serialport";
import { BUS, FlowRig } from "../../support/flow-rig";
import { request } from "./admin";
import { POINTS } from "./device";
import { oneOfEachKind, PANEL } from "./steps";

const DRIVER = SerialPort.binding;

const CONTROL = [
  { id: "lock", type: "io-interlock", name: "Pump 1", output: "pump", conditions: [{ tag: "door", mode: "run" }] },
  { id: "alarm", type: "io-alarm", name: "Door open", source: "door", when: "false" },
];

async function begin(flow: object[]) {
  const rig = new FlowRig();
  const modules = { s7244: rig.add("S7244", 1), m7116: rig.add("M7116", 2), m1507: rig.add("M1507", 3) };
  await rig.start(flow);
  const seen = {};
  /** Notes the reply to a request such as `GET control`. */
  const call = async (step: string, line: string, body?: object) => {
    const [method, path] = line.split(" ");
    return (seen[step] = await request(rig, method, path, body)).body;
  };
  /** Gives the path of a new loan. Its id is random, so only its type is noted. */
  const borrow = async (bus: object = BUS) => {
    const reply = await call("a loan", "POST loans", bus);
    const path = `loans/${reply.id}`;
    reply.id = typeof reply.id;
    return path;
  };
  /** A panel's first look starts the polling, and its second shows the values. */
  const look = async (step: string, module: string, ms = 500) => {
    await request(rig, "GET", module);
    await rig.advance(ms);
    await call(step, `GET ${module}`);
  };
  return { rig, ...modules, seen, call, borrow, look };
}

export const ROUTE_SCENES = {
  async "the list of ports"() {
    const { rig } = await begin([]);
    const { list } = DRIVER;
    DRIVER.list = async () => [{ path: "COM77", manufacturer: "FTDI", friendlyName: "USB Serial Port" }];
    const { status, body } = await request(rig, "GET", "ports").finally(() => (DRIVER.list = list));
    return { status, port: body.ports.find(({ path }) => path === "COM77") };
  },

  async "looking at a running flow"() {
    const { rig, s7244, seen, call } = await begin([PANEL, { id: "tank", type: "m1507-aio", address: 3 }, ...CONTROL]);
    const { buses } = await call("buses", "GET buses?lang=en");
    const trace = `GET trace?lang=zh&bus=${encodeURIComponent(buses[0].key)}&after=`;
    const reply = await call("trace", `${trace}0`);
    reply.lines = oneOfEachKind(reply.lines.filter(({ address }) => address === 1));
    const { lines } = await call("trace after its end", `${trace}1000000`);
    seen["trace after its end"].count = lines.length;
    await call("trace of no bus", "GET trace?bus=none");
    await call("trace after no number", `${trace}soon`);
    await call("an S7244", "GET buses/bus/modules/S7244/1");
    await call("an M1507", "GET buses/bus/modules/M1507/3");
    await call("a module that no flow uses", "GET buses/bus/modules/M7116/2");
    await call("no such model", "GET buses/bus/modules/S7245/1");
    await call("control", "GET control");
    await call("acknowledge", "POST alarms/alarm/acknowledge");
    await call("acknowledge no alarm", "POST alarms/none/acknowledge");
    await call("control, acknowledged", "GET control");
    s7244.silent = true;
    await rig.advance(10_000);
    await call("a lost module", "GET buses/bus/modules/S7244/1");
    return seen;
  },

  async "a loan of a running bus"() {
    const { rig, s7244, seen, call, borrow } = await begin([PANEL, ...CONTROL]);
    const loan = await borrow();
    const panel = `${loan}/modules/S7244/1`;
    await call("a loan with no port", "POST loans", { id: "new" });
    await call("its state", `GET ${loan}`);
    await call("a relay", `POST ${panel}/relay`, { channel: "DO2", value: true });
    seen["the relay is on"] = s7244.relay("DO2");
    await call("an interlock's relay", `POST ${panel}/relay`, { channel: "DO1", value: true });
    await call("no relay", `POST ${panel}/relay`, { channel: "DI1", value: true });
    await call("an input of a real module", `POST ${panel}/input`, { channel: "DI1", value: true });
    await call("the address of a module in service", `POST ${panel}/line`, { address: 9 });
    await call("another model than the flow's", `GET ${loan}/modules/M7116/1`);
    await call("its end", `DELETE ${loan}`);
    await rig.advance(1000);
    seen["the relay is on after the end"] = s7244.relay("DO2");
    await call("its state after the end", `GET ${loan}`);
    await call("its task after the end", `DELETE ${loan}/task`);
    await call("its end again", `DELETE ${loan}`);
    return seen;
  },

  async "a scan"() {
    const { rig, seen, call, borrow } = await begin([]);
    const loan = await borrow();
    await call("begun", `POST ${loan}/scan`, { first: 1, last: 4, baudRate: 9600, parity: "both" });
    await call("a second one", `POST ${loan}/scan`, {});
    await rig.advance(8000);
    await call("ended", `GET ${loan}`);
    await call("a bad range", `POST ${loan}/scan`, { first: 0 });
    await call("every rate", `POST ${loan}/scan`, { first: 20, last: 21, baudRate: "all", parity: "none" });
    await call("cancel", `DELETE ${loan}/task`);
    await rig.advance(1000);
    const { task } = await call("cancelled", `GET ${loan}`);
    task.done = typeof task.done;
    return seen;
  },

  async "parameters, the timeout test and a change of address"() {
    const { rig, m7116, seen, call, borrow } = await begin([]);
    const loan = await borrow();
    const panel = `${loan}/modules/S7244/1`;
    const tank = `${loan}/modules/M1507/3`;
    const masks = Object.fromEntries(["DO0", "DO1", "DO2", "DO3"].map((id) => [id, { onTimeout: "off" }]));
    await call("read an S7244", `POST ${panel}/read-parameters`, { quirks: {} });
    await call("write an S7244", `POST ${panel}/write-parameters`, { channels: { DO2: { pulseMs: 500 } } });
    await call("write a bad value", `POST ${panel}/write-parameters`, { channels: { DO2: { pulseMs: -1 } } });
    await call("read an M1507", `POST ${tank}/read-parameters`, {});
    await call("a test with no timeout", `POST ${tank}/watchdog-test`, {});
    await call("write an M1507", `POST ${tank}/write-parameters`, { watchdogMs: 2000, channels: masks, quirks: {} });
    await call("a timeout test", `POST ${tank}/watchdog-test`, { quirks: {} });
    await rig.advance(8000);
    await call("its end", `GET ${loan}`);
    await call("an address in use", `POST ${loan}/modules/M7116/2/line`, { address: 1 });
    const line = { address: 9, baudRate: 9600, fromBaudRate: 9600 };
    await call("a new address", `POST ${loan}/modules/M7116/2/line`, line);
    seen["the module's address"] = m7116.address;
    await call("the address of an M1507", `POST ${tank}/line`, { address: 4 });
    await call("read no module", `POST ${loan}/modules/S7244/20/read-parameters`, {});
    return seen;
  },

  async "a loan of a simulator that is not deployed"() {
    const { rig, seen, call, borrow, look } = await begin([]);
    const loan = await borrow({ id: "new", transport: "simulator", baudRate: 19200 });
    const doors = `${loan}/modules/M7116/2`;
    const tank = `${loan}/modules/M1507/3`;
    await call("a contact", `POST ${doors}/input`, { channel: "DI3", value: true });
    await look("an M7116", doors);
    await call("an analog input", `POST ${tank}/input`, { channel: "AI0", value: 0.5 });
    await call("beyond its span", `POST ${tank}/input`, { channel: "AI0", value: 2 });
    await look("an M1507", tank, 1000);
    await call("a scan", `POST ${loan}/scan`, { first: 7, last: 7, modules: [{ model: "S7244", address: 7 }] });
    await rig.advance(3000);
    await call("what it found", `GET ${loan}`);
    return seen;
  },

  async "blocks of every kind, and their resets"() {
    const conditions = [
      { tag: "door", mode: "latch" },
      { tag: "Limit", test: "above", limit: 5, bypass: true },
    ];
    const { rig, s7244, seen, call } = await begin([
      PANEL,
      { id: "lock", type: "io-interlock", name: "Pump 1", output: "pump", demandTag: "Duty", modes: true, conditions },
      { id: "alarm", type: "io-alarm", name: "Open", text: "Door open", source: "door", when: "false", latch: true },
      { id: "broken", type: "io-alarm", name: "Broken", source: "nothing", when: "true" },
      { id: "tag", type: "io-tag", name: "Limit", kind: "number", unit: "m", stored: true, initial: 2 },
      { id: "unset", type: "io-tag", name: "Permit", kind: "boolean" },
      { id: "logic", type: "io-logic", name: "Shut", conditions: [{ tag: "door" }] },
      { id: "counter", type: "io-counter", name: "Closures", source: "door", measure: "count" },
      { id: "duty", type: "io-duty", name: "Duty", stages: [{ tag: "Shut" }] },
    ]);
    await rig.ask("lock", { mode: "auto" });
    await rig.ask("lock", { bypass: { tag: "Limit", ms: 60_000 } });
    s7244.setInput("DI1", true);
    await rig.advance(1000);
    await call("control", "GET control");
    await call("reset an alarm", "POST blocks/alarm/reset");
    await call("reset an interlock", "POST blocks/lock/reset");
    await call("reset a counter", "POST blocks/counter/reset");
    await rig.advance(1000);
    seen["the relay is on"] = s7244.relay("DO1");
    await call("control after the resets", "GET control");
    return seen;
  },

  async "the journal"() {
    const { rig, s7244, seen, call } = await begin([PANEL, ...CONTROL]);
    await call("acknowledge", "POST alarms/alarm/acknowledge");
    s7244.setInput("DI1", true);
    await rig.advance(5000);
    await call("all rows", "GET journal");
    const { rows } = await call("the newest alarm row", "GET journal?kinds=alarm,device&stationId=tab&limit=1");
    const [{ seq, time }] = rows;
    const states = async (step: string, query: string) => {
      const reply = await call(step, `GET journal?kinds=alarm&${query}`);
      seen[step] = reply.rows.map(({ to }) => to);
    };
    await states("before it", `before=${seq}`);
    await states("from its time", `from=${time}`);
    await states("up to its time", `to=${time - 1}`);
    await states("by the editor", "search=editor");
    await states("of another station", "stationId=other");
    await call("a bad limit", "GET journal?limit=2001");
    await call("frequent", "GET journal/frequent?from=0&stationId=tab&search=door");
    await call("state", "GET journal/state");
    await call("new limits", "POST journal/retention", { days: 30, megabytes: 5 });
    await call("bad limits", "POST journal/retention", { days: 0, megabytes: 5 });
    await call("state with the new limits", "GET journal/state");
    return seen;
  },

  async "a loan of a described device"() {
    const { seen, call, borrow, look } = await begin([]);
    const device = `${await borrow({ id: "new", transport: "simulator" })}/modules/Modbus%20device/10`;
    await call("its points", `POST ${device}/points`, { points: POINTS, maxGap: 1 });
    await call("a bad point", `POST ${device}/points`, { points: [{ name: "volts", table: "none" }] });
    await call("a relay", `POST ${device}/relay`, { channel: "fan", register: 0, value: true });
    await call("a relay that has moved", `POST ${device}/relay`, { channel: "fan", register: 1, value: true });
    await look("its values", device, 1000);
    return seen;
  },

  async "giving up an off that cannot be delivered"() {
    const { rig, s7244, seen, call, borrow } = await begin([]);
    const loan = await borrow();
    await call("a relay", `POST ${loan}/modules/S7244/1/relay`, { channel: "DO2", value: true });
    s7244.silent = true;
    await call("the loan's end", `DELETE ${loan}`);
    await rig.advance(4000);
    await call("give up", "DELETE unsent-offs");
    s7244.silent = false;
    await rig.advance(10_000);
    seen["the relay is on"] = s7244.relay("DO2");
    return seen;
  },
};
