import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { VirtualClock } from "../../../lib/base/virtual-clock";
import { lacksPort } from "../../../lib/transport/device-names";
import { listDeviceNames } from "../../../lib/transport/ports";

describe("the ports that a computer lacks", () => {
  let root: string;
  let dev: string;
  const names = (windows: boolean, list = async () => []) =>
    listDeviceNames({ dev, sys: join(root, "sys"), clock: new VirtualClock(), loadDriver: () => ({ list }) }, windows);

  beforeEach(() => {
    root = mkdtempSync(join(tmpdir(), "rs485-"));
    dev = join(root, "dev");
    mkdirSync(join(dev, "serial/by-id"), { recursive: true });
    mkdirSync(join(root, "sys/ttyS1"), { recursive: true });
    writeFileSync(join(root, "sys/ttyS1/type"), "0\n");
    writeFileSync(join(dev, "notes"), "");
    // Only root can make a device, so links to one stand in.
    for (const name of ["ttyUSB0", "ttyS1", "modbus"]) symlinkSync("/dev/null", join(dev, name));
    symlinkSync("ttyUSB0", join(dev, "serial0"));
    symlinkSync("../../ttyUSB0", join(dev, "serial/by-id/here"));
    symlinkSync("../../ttyUSB9", join(dev, "serial/by-id/unplugged"));
  });
  afterEach(() => rmSync(root, { recursive: true }));

  it("are those that lead to no device, under any name or link", async () => {
    const known = await names(false);
    const present = ["ttyUSB0", "modbus", "serial0", "serial/by-id/here"];
    const absent = ["ttyUSB1", "ttyS1", "notes", "serial/by-id/unplugged", "serial/by-path/any", "pts/7"];
    assert.deepEqual(
      [...present, ...absent].filter((name) => lacksPort(known, join(dev, name))),
      absent,
    );
    assert.equal(lacksPort(known, "COM3"), true);
    assert.doesNotMatch(JSON.stringify(known), /notes|package\.json/);
  });

  it("are none where it has not looked, or could not", async () => {
    symlinkSync("pts", join(dev, "pts"));
    const known = await names(false);
    const unjudged = [join(root, "pty"), join(dev, "shm/pty"), join(dev, "pts/7"), join(dev, "pts")];
    assert.deepEqual(
      unjudged.filter((port) => lacksPort(known, port)),
      [],
    );
  });

  it("are on Windows those that the driver does not list, if it answers", async () => {
    const ports = ["com3", "\\\\.\\COM12", "COM4", "/dev/ttyUSB0"];
    const lacking = (known) => ports.filter((port) => lacksPort(known, port));
    assert.deepEqual(lacking(await names(true, async () => [{ path: "COM3" }, { path: "COM12" }])), [
      "COM4",
      "/dev/ttyUSB0",
    ]);
    assert.deepEqual(lacking(await names(true, () => Promise.reject(new Error("no driver")))), ["/dev/ttyUSB0"]);
  });
});
