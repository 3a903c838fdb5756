// Makes `rs485-device` send every kind of message.
import { SimMeter } from "../../../lib/simulator";
import { BUS } from "../../support/flow-rig";
import { begin } from "./steps";

export const POINTS = [
  { name: "volts", table: "input", register: 0, format: "float32", unit: "V" },
  { name: "swapped", table: "input", register: 6, format: "uint32", order: "CDAB" },
  { name: "room", table: "input", register: 9, format: "int16", scale: 0.1, offset: 1, invalid: 32767 },
  { name: "fault", table: "holding", register: 20, bit: 3 },
  { name: "speed", table: "holding", register: 16, write: true, scale: 0.5, validMin: 0, validMax: 500 },
  { name: "shut", table: "discrete", register: 0, invert: true },
  { name: "fan", table: "coil", register: 0, write: true },
];

const METER = { id: "meter", type: "rs485-device", name: "Meter", address: 10 };

function withMeter() {
  const { rig, steps } = begin();
  return { rig, steps, meter: rig.wire.add(new SimMeter({ address: 10, baudRate: 9600 })) };
}

/** What a node with this profile reads from a device whose registers all differ. */
export async function readBy(profile: object) {
  const { rig } = begin();
  const meter = rig.wire.add(new SimMeter({ address: 10, baudRate: 9600, parity: "even" }));
  for (let register = 20; register < 60; register++) meter.inputRegisters[register] = 0x4100 + register;
  meter.inputRegisters.set([0, 0, 1, 2, 0xfffe, 0xffff, 0xffff, 0xffff], 60);
  await rig.start([{ ...METER, ...profile }], 3000);
  return { values: rig.payloads("meter").at(-1), errors: rig.logged("error") };
}

export const DEVICE_SCENES = {
  async "rs485-device reads, with its points on the bus"() {
    const { rig, steps, meter } = withMeter();
    const bus = { ...BUS, devices: { 10: { model: "Modbus device", points: POINTS } } };
    const both = ["meter", "one"];
    await rig.start([bus, METER, { ...METER, id: "one", name: "", channel: "room", onLost: "null" }], 0);
    await steps.note("start", both, 2000);
    meter.holdingRegisters[20] = 8;
    await steps.note("a bit", both);
    for (const id of both) await steps.send(`a message to ${id}`, id);
    meter.inputRegisters[9] = 32767;
    await steps.note("no value", both);
    meter.inputRegisters[9] = 215;
    await steps.note("a value again", both);
    meter.silent = true;
    await steps.note("lost", both, 10_000);
    await steps.send("a message while lost", "meter");
    meter.silent = false;
    await steps.note("back", both, 15_000);
    return steps.seen;
  },

  async "rs485-device writes, with its points on the node"() {
    const { rig, steps, meter } = withMeter();
    const writer = { ...METER, action: "write", points: POINTS };
    await rig.start([writer, { ...writer, id: "one", name: "", channel: "speed" }]);
    await steps.note("start", []);
    const command = async (step, id, more) => {
      const seen = await steps.send(step, id, more);
      seen.device = { speed: meter.holdingRegisters[16], fan: meter.coils[0] };
    };
    await command("a number", "one", { payload: 20.5 });
    await command("an object", "meter", { payload: { speed: 50 } });
    await command("a relay", "meter", { topic: "fan", payload: "on" });
    await command("between two steps", "one", { payload: 20.2 });
    await command("out of range", "one", { payload: 501 });
    await command("retained", "one", { payload: 1, retain: true });
    await command("a relay and a register", "meter", { payload: { fan: true, speed: 1 } });
    await command("a point that is only read", "meter", { payload: { volts: 1 } });
    return steps.seen;
  },
};
