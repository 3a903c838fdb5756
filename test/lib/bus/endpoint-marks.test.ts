import assert from "node:assert/strict";
import { endpointMarks, sharedWiresMark } from "../../../lib/bus/endpoint-marks";
import { readBusSettings } from "../../../lib/bus/settings";

const shown = ({ path, warning, text }) => `${warning ? "warning" : "error"} ${path}: ${text.en}`;
const marksOf = (config) => endpointMarks(config, () => false);
const gateway = (host, more = {}) => ({ transport: "modbus-tcp", host, tcpPort: 502, ...more });

describe("the editor's marks on a host or a port", () => {
  for (const [config, expected] of [
    [gateway("10.0.0.5:502"), /^error host.*Enter 10\.0\.0\.5 here, and 502 as the TCP port\.$/],
    [gateway("１０.０.０.５：５０２"), /^error host.*Enter 10\.0\.0\.5 here, and 502/],
    [gateway("http://gateway/setup"), /^error host.*Enter gateway here\.$/],
    [gateway("[fd00::5]:502"), /^error host.*Enter fd00::5 here, and 502/],
    ...["192.168.1", "502", "192.168.1.256", "192.168..1", "1.2.3.4.5", "192,168,1,5", "my gateway"].map((host) => [
      gateway(host),
      /^error host.*Enter four numbers/,
    ]),
    ...["192.168.1.2O", "l92.168.I.2o", "１９２.１６８.１.２Ｏ"].map((host) => [
      gateway(host),
      /^error host.*a letter in place of a digit\. Enter 192\.168\.1\.20\.$/,
    ]),
    ...[
      "192.168.1.x",
      "192.168.1.xxx",
      "192.168.1.20a",
      "192.168.1-20",
      "192.168.1.3OO",
      "19z.168.1.20",
      "gw..lan",
      "gw#1",
    ].map((host) => [gateway(host), /^error host.*Enter four numbers/]),
    [gateway("192.168.001.010"), /^warning host.*Enter 192\.168\.1\.10\.$/],
    [gateway("gateway", { tcpPort: 9600 }), /^warning tcpPort.*baud rate/],
    [{ port: "9600" }, /^error port.*only a number/],
    [{ port: "10.0.0.5:502" }, /^error port.*Choose a gateway/],
    ...["COM 3", "com3:", "C0M3", '"COM3"', "COM3,", "USB Serial Port (COM3)", "ＣＯＭ\u3000３"].map((port) => [
      { port },
      /^error port.*Enter COM3\.$/,
    ]),
    ...[
      "USB0",
      "usb 0",
      "/ttyUSB0",
      "/dev/ttyUSBO",
      "\\dev\\ttyUSB0",
      "ttyUSB0",
      "dev/ttyUSB0",
      "/dev/ttyusb0",
      "/dev/tty USB0",
    ].map((port) => [{ port }, /^error port.*Enter \/dev\/ttyUSB0\.$/]),
    ...["serial0", "dev/serial0"].map((port) => [{ port }, /^error port.*Enter \/dev\/serial0\.$/]),
    ...["COM3,9600", "COM3:9600,n,8,1", "COM 3 9600 8N1", "COM3，9600"].map((port) => [
      { port },
      /^error port.*more than a device\. Enter COM3 here/,
    ]),
    ...["/dev/ttyUSB0 9600", "/dev/ttyUSB0@115200", "USB0,9600"].map((port) => [
      { port },
      /^error port.*more than a device\. Enter \/dev\/ttyUSB0 here/,
    ]),
  ]) {
    it(`name the remedy for ${config.port ?? `${config.host} and ${config.tcpPort}`}, which the runtime still takes`, () => {
      assert.match(marksOf(config).map(shown).join("\n"), expected);
      assert.equal(readBusSettings(config).problems, undefined);
    });
  }

  it("leave alone what works, what is not in use, and variables", () => {
    const hosts = [
      "10.0.0.5",
      "192.168.100.200",
      "gw-01.plant.local",
      "gw_1",
      "10.20.plant",
      "192.168.1.20.example.org",
      "192-168-1-20",
      "gw.1",
      "gateway.",
      "网关",
      "::1",
      "fe80::1%eth0",
      "${HOST}",
    ];
    const ports = [
      "COM3",
      "com12",
      "\\\\.\\COM12",
      "/dev/ttyS0",
      "/dev/serial/by-id/usb-1a86 x",
      "/tmp/pty",
      "/dev/serial0",
      "/dev/usb0",
      "/dev/ttyO0",
      "/dev/ttyUSB0-9600",
      "/dev/serial/by-path/pci-0000:00:14.0-usb-0:1:1.0-port0",
      "/dev/serial/by-id/usb-0403:6001",
      "CNCA0",
      "${PORT}",
    ];
    const configs = [
      ...hosts.map((host) => gateway(host, { port: "9600" })),
      ...ports.map((port) => ({ port, host: "1.2" })),
      { transport: "simulator", port: "9600", host: "1.2" },
    ];
    assert.deepEqual(configs.flatMap(marksOf), []);
  });

  it("warn of a port that the server lacks, unless it is mistyped, not in use or a variable", () => {
    const judged = (config) =>
      endpointMarks(config, () => true)
        .map(shown)
        .join("\n");
    assert.match(
      judged({ port: "COM3" }),
      /^warning port: .*has no port "COM3" now\. Plug the adapter in.*--device\.$/,
    );
    assert.match(judged({ port: "USB0" }), /^error port.*ttyUSB0\.$/);
    assert.deepEqual([{ port: "${PORT}" }, {}, gateway("gw", { port: "COM3" })].map(judged), ["", "", ""]);
  });

  it("tell two buses that cannot both run from two that should not", () => {
    const verdict = (...configs) => {
      const mark = sharedWiresMark(...configs.map((config) => readBusSettings(config).settings));
      return mark && shown(mark).split(":")[0];
    };
    assert.equal(verdict({ port: "COM3" }, { port: "com3", baudRate: 19200 }), "error port");
    assert.equal(verdict(gateway("gw"), gateway("gw")), "error host");
    assert.equal(verdict(gateway("gw"), gateway("GW")), "warning host");
    assert.equal(verdict(gateway("gw"), gateway("gw", { transport: "rtu-over-tcp" })), "warning host");
    assert.equal(verdict(gateway("gw"), gateway("gw", { tcpPort: 503 })), undefined);
    assert.equal(verdict({ transport: "simulator" }, { transport: "simulator" }), undefined);
  });
});
