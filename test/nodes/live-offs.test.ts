// An off that nobody waits for, on a module that stays in use.
import assert from "node:assert/strict";
import { SimMeter } from "../../lib/simulator";
import { CONTACTS, ControlRig, interlock, RELAYS } from "../support/control-rig";
import { BUS, events, FlowRig } from "../support/flow-rig";

const MODULE = { model: "S7244", address: 2 };
const DEVICE = { model: "Modbus device", address: 10 };
const FAN = { name: "fan", table: "coil", register: 0, write: true } as const;
const VOLTS = { name: "volts", table: "input", register: 0, format: "float32" } as const;
const WRITER = { ...RELAYS, id: "writer", action: "write", channels: { DO1: { onStop: "off" } } };

const device = (...points) => ({ id: "device", type: "rs485-device", address: 10, points });

describe("an off that a module in use has not confirmed", () => {
  let rig: ControlRig;
  let shown: string[];
  let logged: string[];
  let loan: string;
  const listen = ({ topic, data }) => topic === "rs485-io/unsent-offs" && (shown = data.map(({ en }) => en));
  const command = (name, ...args) => rig.clock.until(rig.client.command(`lease.${name}`, ...args));
  const borrow = async () => (await command("open", "bus", await rig.query("bus.settings", "bus"))).id;
  const addMeter = () => rig.wire.add(new SimMeter({ address: 10, baudRate: 9600 }));

  async function start(flow: object[]) {
    await rig.start(flow);
    rig.plant.said.on(({ level, text }) => logged.push(`${level}: ${text.en}`));
    loan = await borrow();
  }

  async function switchOn(module = MODULE, channel = "DO1") {
    await command("switchRelay", loan, module, channel, true, "ann");
    await rig.advance(300);
  }

  /** Lets time pass in a panel that stays open. */
  async function stayOpen(ms: number) {
    for (let passed = 0; passed < ms; passed += 1000) {
      await rig.query("lease.isOpen", loan);
      await rig.advance(1000);
    }
  }

  /** The relay is named until its module returns, and the log has one line for each. */
  async function assertToldUntilOff(relay: string, module: { silent: boolean }, isOn: () => boolean) {
    await stayOpen(3000);
    assert.match(shown.join(), new RegExp(`^${relay} at address \\d+ on .* may still be on`));
    await stayOpen(6000);
    assert.deepEqual([isOn(), logged], [true, [`warn: ${shown[0]}`]]);
    module.silent = false;
    await stayOpen(6000);
    assert.deepEqual([isOn(), shown, logged.length], [false, [], 2]);
    assert.match(logged[1], new RegExp(`^info: The "off" for ${relay} .* is now confirmed`));
  }
  const assertPumpTold = () => assertToldUntilOff("DO1 of S7244", rig.relays, () => rig.relays.relay("DO1"));

  beforeEach(() => {
    rig = new ControlRig();
    shown = [];
    logged = [];
    events.on("comms", listen);
  });
  afterEach(async () => {
    events.off("comms", listen);
    await FlowRig.stop();
  });

  const close = () => command("end", loan);
  const endings = {
    "the panel is closed": close,
    "the browser has gone": () => rig.advance(10_000),
    "the panel turns to another module": () => rig.query("lease.snapshot", loan, { model: "S7244", address: 1 }),
    "the panel is closed after the module was given up": () => rig.advance(5000).then(close),
    "a deploy then deletes the module's node": async () => {
      await close();
      await rig.advance(2500);
      await rig.deploy([CONTACTS]);
    },
  };
  for (const [how, end] of Object.entries(endings)) {
    it(`is told for a Live relay if ${how}`, async () => {
      await start([CONTACTS, RELAYS]);
      await switchOn();
      rig.relays.silent = true;
      await end();
      await assertPumpTold();
    });
  }

  it("is told for a module that no node polls", async () => {
    await start([{ ...RELAYS, pollMs: 0 }]);
    await switchOn();
    rig.relays.silent = true;
    await close();
    await assertPumpTold();
  });

  it("is told while only a second panel uses the module", async () => {
    await start([CONTACTS]);
    await switchOn();
    const first = loan;
    loan = await borrow();
    await rig.query("lease.snapshot", loan, MODULE);
    rig.relays.silent = true;
    await command("end", first);
    await assertPumpTold();
  });

  it("is told on the simulator", async () => {
    const silence = { id: "silence", type: "rs485-sim", action: "silence", tag: "pump" };
    await start([{ ...BUS, transport: "simulator" }, RELAYS, silence]);
    await switchOn();
    await rig.ask("silence", { payload: true });
    await close();
    await rig.advance(3000);
    assert.match(shown.join(), /^DO1 of S7244/);
    await rig.ask("silence", { payload: false });
    await rig.advance(6000);
    assert.deepEqual([shown, rig.payloads("relays").at(-1).pump], [[], false]);
  });

  it("is told when the panel removes a described relay's point", async () => {
    const meter = addMeter();
    await start([CONTACTS]);
    await command("describe", loan, DEVICE, { points: [FAN, VOLTS] }, {});
    await switchOn(DEVICE, "fan");
    meter.silent = true;
    await command("describe", loan, DEVICE, { points: [VOLTS] }, {});
    await assertToldUntilOff("fan of Modbus device", meter, () => meter.coils[0] === 1);
  });

  it("is told for a Live relay whose point deploys have removed", async () => {
    const meter = addMeter();
    await start([device(FAN, VOLTS)]);
    await switchOn(DEVICE, "fan");
    await rig.deploy([device(VOLTS)], "full", 1000);
    await rig.deploy([device({ ...VOLTS, register: 2 })], "full", 1000);
    meter.silent = true;
    await close();
    await assertToldUntilOff("fan of Modbus device", meter, () => meter.coils[0] === 1);
  });

  it("goes to the Live relay's own coil, when its name has moved to another", async () => {
    const meter = addMeter();
    const moved = { ...device({ ...FAN, register: 5 }), action: "write" };
    await start([device(FAN)]);
    await switchOn(DEVICE, "fan");
    await rig.deploy([moved], "full", 1000);
    await rig.deploy([{ ...moved, maxGap: 1 }], "full", 1000);
    await rig.tell("device", { payload: { fan: true } });
    await close();
    await rig.advance(1000);
    assert.deepEqual([meter.coils[0], meter.coils[5]], [0, 1]);
  });

  for (const [what, node, staying] of [
    ["its interlock", interlock(), []],
    ["its interlock, and leaves a write node", interlock(), [WRITER]],
    ["the write node of a relay with onStop", { ...WRITER, id: "lock", channel: "DO1" }, []],
  ] as const) {
    it(`is told when a deploy deletes ${what}`, async () => {
      await start([RELAYS, node, ...staying]);
      await rig.tell("lock", { payload: true });
      rig.relays.silent = true;
      await rig.deploy([RELAYS, ...staying]);
      await assertPumpTold();
    });
  }

  it("is not told if the module answers, nor for an interlock that is there to say it", async () => {
    await start([RELAYS, interlock()]);
    await switchOn(MODULE, "DO2");
    await close();
    await rig.tell("lock", { payload: true }, 3000);
    rig.relays.silent = true;
    await rig.tell("lock", { payload: false }, 3000);
    await rig.deploy([RELAYS, interlock()], "full", 6000);
    assert.deepEqual([rig.moved(), shown, logged], [["other on", "other off", "pump on"], [], []]);
    assert.match(rig.text(), /may still be on/);
  });

  it("is not called confirmed when a newer command has replaced it", async () => {
    await start([RELAYS]);
    await switchOn();
    rig.relays.silent = true;
    await close();
    await rig.advance(3000);
    loan = await borrow();
    rig.relays.silent = false;
    await switchOn();
    await stayOpen(6000);
    assert.deepEqual([rig.moved(), shown, logged.length], [["pump on"], [], 1]);
  });

  it("is logged if the device refuses it", async () => {
    const meter = addMeter();
    await start([device(FAN)]);
    await switchOn(DEVICE, "fan");
    meter.functions = [1];
    await close();
    await rig.advance(3000);
    assert.equal(meter.coils[0], 1);
    assert.match(logged.join(), /^error: The "off" for fan of Modbus device .* has failed/);
  });
});
