// The row `capacity` is worked out, not measured. It is for nodes that send the whole module: a request whose channels
// nothing uses is made only every 2 s, so an M1507 may take less.
import { characterMs, silenceMs } from "../../lib/base/line";
import { DEFAULT_POLL_MS } from "../../lib/io/device/settings";
import type { Request } from "../../lib/modbus/request";
import { M1507 } from "../../lib/devices/m1507";
import { M7116 } from "../../lib/devices/m7116";
import type { Model } from "../../lib/devices/model";
import type { Quirks } from "../../lib/devices/parameters";
import { S7244 } from "../../lib/devices/s7244";
import { ms, sum, table, type Row } from "../report";

const BAUD_RATES = [1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200];
/** For the computer's turn after each reply: more than the back-to-back rows show. */
const ALLOWANCE_MS = 1;
/** An address and a CRC, on the request and on the reply. */
const ENVELOPE_BYTES = 6;

const COLUMNS: readonly (readonly [heading: string, Model, Quirks])[] = [
  ["S7244", S7244, {}],
  ["M7116, by coils", M7116, { coilOrder: "standard" }],
  ["M7116, by registers", M7116, { coilOrder: "registers" }],
  ["M1507", M1507, {}],
];

/** What the model's own driver asks for in one poll. */
async function requestsOf(model: Model, quirks: Quirks): Promise<Request[]> {
  const requests: Request[] = [];
  await model.createDriver(quirks).read(async (request) => {
    requests.push(request);
    return new Uint8Array(request.dataLength);
  });
  return requests;
}

async function cell(baudRate: number, model: Model, quirks: Quirks): Promise<string> {
  const line = { baudRate, parity: model.parity };
  const requests = await requestsOf(model, quirks);
  const pollMs = sum(
    requests.map(
      ({ pdu, replyHead, dataLength }) =>
        (pdu.length + replyHead.length + dataLength + ENVELOPE_BYTES) * characterMs(line) +
        2 * silenceMs(line) +
        ALLOWANCE_MS,
    ),
  );
  return `${ms(pollMs)}: ${[DEFAULT_POLL_MS.read, 1000].map((periodMs) => Math.min(Math.floor(periodMs / pollMs), model.maxAddress)).join(" / ")}`;
}

export const capacity: Row = {
  title: `One poll's time, and how many modules fill a bus when polled every ${DEFAULT_POLL_MS.read} ms / every second`,
  async run() {
    const print = table("baud", ...COLUMNS.map(([heading]) => heading));
    for (const baudRate of BAUD_RATES)
      print(baudRate, ...(await Promise.all(COLUMNS.map(([, model, quirks]) => cell(baudRate, model, quirks)))));
  },
};
