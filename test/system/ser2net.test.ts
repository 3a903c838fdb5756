// The bus through real ser2net, which is in front of the simulator on a pty.
import assert from "node:assert/strict";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { systemClock } from "../../lib/base/system-clock";
import { Bus } from "../../lib/bus/bus";
import { readBusSettings } from "../../lib/bus/settings";
import { rtuFrame } from "../../lib/modbus/crc";
import { readHoldingRegisters } from "../../lib/modbus/request";
import { TcpTransport } from "../../lib/transport/tcp";
import { freePort } from "../support/free-port";
import { Program } from "../support/program";
import { PtyPair } from "../support/pty";
import { runSimulate } from "../support/simulate";
import { until } from "../support/until";

const clock = systemClock;
const HOST = "127.0.0.1";
const NAME = readHoldingRegisters(11, 2);

describe("a bus through ser2net", () => {
  let pty;
  let simulator;
  let ser2net;
  let bus;
  let port;
  let connections;
  let faults;

  before(async () => {
    pty = await PtyPair.open();
    simulator = runSimulate("--port", pty.far);
    await simulator.prints(/^Serving /m);
  });
  afterEach(async () => {
    await bus?.close();
    await ser2net?.stop();
  });
  after(async () => {
    await simulator?.stop();
    await pty?.close();
  });

  async function start(...lines: string[]) {
    port = await freePort();
    const file = join(pty.folder, "ser2net.yaml");
    const ends = [`accepter: tcp,${HOST},${port}`, `connector: serialdev,${pty.near},9600n81,local`];
    writeFileSync(file, ["connection: &rs485", ...ends, ...lines].join("\n  ") + "\n");
    // Debian keeps ser2net in /usr/sbin. With -u it leaves no lock file.
    ser2net = new Program("ser2net", ["-n", "-u", "-c", file], { PATH: `${process.env.PATH}:/usr/sbin` });
    const { settings } = readBusSettings({ transport: "rtu-over-tcp", host: HOST, tcpPort: port });
    bus = new Bus(clock, settings, () => new TcpTransport({ host: HOST, port, clock }));
    bus.open();
    await until(
      () => bus.connected,
      () => ser2net.stderr,
    );
    connections = 0;
    faults = [];
    bus.connectionChanged.on(() => (bus.fault ? faults.push(bus.fault.message) : connections++));
  }

  async function readName() {
    const device = bus.devices.trackedDeviceFor({ address: 1 });
    return Buffer.from(await bus.submit(device, { priority: "read", request: () => NAME }).result).toString();
  }

  it("reads on, with no fault, though ser2net hangs up when idle", async () => {
    await start("timeout: 1");
    for (let hangUps = 1; hangUps <= 2; hangUps++) {
      assert.equal(await readName(), "S724");
      const known = connections;
      await until(
        () => connections > known,
        () => "ser2net did not hang up.",
      );
    }
    assert.deepEqual([await readName(), faults], ["S724", []]);
  });

  it("notices another client whose replies ser2net copies to it", async () => {
    await start("options:", "  max-connections: 2");
    for (let read = 0; read < 10; read++) assert.equal(await readName(), "S724");
    assert.deepEqual(bus.secondMaster.hints, []);
    const other = connect(port, HOST);
    try {
      for (let read = 0; read < 6; read++) {
        await sleep(50);
        other.write(rtuFrame(1, NAME.pdu));
        await once(other, "data");
      }
      await until(
        () => bus.secondMaster.hints.length > 0,
        () => "No hint came.",
      );
    } finally {
      other.destroy();
    }
  });
});
