// Open pages, in a process of their own so that their work delays no reply on the wire.
import { constants, setPriority } from "node:os";
import type { Quality } from "../../nodes/io-panel/page/link";
import { now } from "../time";
import { PageClient } from "./page-client";
import { slowLinkTo } from "./slow-link";

export interface PageChange {
  readonly page: number;
  readonly at: number;
  readonly is: Quality["is"];
  readonly rows: number;
}

async function main(port: number, count: number, isSlow: boolean): Promise<void> {
  const dashboard = new URL(`http://127.0.0.1:${isSlow ? await slowLinkTo(port) : port}/dashboard/`);
  const tell = (change: PageChange): void => void process.send?.(change);
  process.setMaxListeners(0);
  for (let page = 0; page < count; page++) {
    const client = new PageClient(dashboard, "panel");
    client.qualityChanged.on(({ is }) => tell({ page, at: now(), is, rows: client.rows.size }));
    process.on("message", () => client.drawAnew());
    tell({ page, at: now(), is: "connecting", rows: 0 });
  }
}

// They stand for other computers, which take no CPU from Node-RED.
setPriority(constants.priority.PRIORITY_LOW);
const [port, count, link] = process.argv.slice(2);
void main(Number(port), Number(count), link === "slow");
