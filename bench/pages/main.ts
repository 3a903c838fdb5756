// Open pages, in a process of their own so that their work delays no reply on the wire. Page 0 has the slow link.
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

async function main(port: number, nodeId: string, count: number): Promise<void> {
  const slowPort = await slowLinkTo(port);
  for (let page = 0; page < count; page++) {
    const client = new PageClient(new URL(`http://127.0.0.1:${page === 0 ? slowPort : port}/dashboard/`), nodeId);
    const tell = (change: PageChange): void => void process.send?.(change);
    client.qualityChanged.on(({ is }) => tell({ page, at: now(), is, rows: client.rows.size }));
    tell({ page, at: now(), is: "connecting", rows: 0 });
  }
}

const [port, nodeId = "", count] = process.argv.slice(2);
void main(Number(port), nodeId, Number(count));
