// Reads module 1 with modbus-serial until it is stopped. Arguments: PACKAGE PORT BAUD FIRST_COIL COILS PAUSE_MS INPUTS
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { setTimeout as sleep } from "node:timers/promises";

interface Client {
  connectRTUBuffered(port: string, options: { baudRate: number }): Promise<void>;
  setID(address: number): void;
  setTimeout(ms: number): void;
  readCoils(start: number, count: number): Promise<{ data: boolean[] }>;
}

async function main([folder = "", port = "", baudRate, firstCoil, coils, pauseMs, inputs]: string[]): Promise<void> {
  const client = new (createRequire(__filename)(folder) as new () => Client)();
  await client.connectRTUBuffered(port, { baudRate: Number(baudRate) });
  client.setID(1);
  client.setTimeout(1000);
  for (;;) {
    const { data } = await client.readCoils(Number(firstCoil), Number(coils));
    const quietAt = performance.now() + Number(pauseMs);
    assert.equal(data.slice(0, 4).map(Number).join(""), inputs);
    while (performance.now() < quietAt) await sleep(Math.ceil(quietAt - performance.now()));
  }
}

void main(process.argv.slice(2));
