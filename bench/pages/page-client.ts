// An operator's page with no browser: the page's own link, on a real connection to Dashboard.
import { io, type Socket } from "socket.io-client";
import { Signal } from "../../lib/base/signal";
import { isRecord } from "../../lib/base/fields";
import { CHECK_MS, Link, type Quality } from "../../nodes/io-panel/page/link";
import { TICKET_HEADER, type Login, type Row } from "../../nodes/io-panel/protocol";

export class PageClient {
  readonly socket: Socket;
  readonly rows = new Map<string, Row>();
  readonly qualityChanged = new Signal<Quality>();
  quality: Quality = { is: "connecting" };
  login: Login | undefined;
  /** Of the user who has signed in. */
  token: string | undefined;
  link: Link;
  private readonly timer = setInterval(() => this.link.check(), CHECK_MS);

  /**
   * @param dashboard its address, ending in a slash
   * @param headers sent with every request, as a browser sends a password or a cookie
   */
  constructor(
    private readonly dashboard: URL,
    private readonly nodeId: string,
    private readonly headers: Readonly<Record<string, string>> = {},
  ) {
    const path = `${dashboard.pathname}socket.io`;
    this.socket = io(dashboard.origin, { path, extraHeaders: headers, forceNew: true, reconnection: false });
    this.link = this.newLink();
    // Dashboard draws its widgets anew whenever it is sent the layout, as after a deploy.
    this.socket.on("ui-config", () => this.drawAnew());
  }

  /** The page then asks for every row again. */
  drawAnew(): void {
    this.link.close();
    this.link = this.newLink();
    this.setQuality({ is: "connecting" });
    this.link.check();
  }

  close(): void {
    clearInterval(this.timer);
    this.link.close();
    this.socket.close();
  }

  async fetchTicket(page: string): Promise<string | undefined> {
    const headers = { ...this.headers, [TICKET_HEADER]: "1" };
    const response = await fetch(new URL(page, this.dashboard), { method: "POST", headers, redirect: "manual" });
    const body: unknown = await response.json().catch(() => undefined);
    return isRecord(body) && typeof body.ticket === "string" ? body.ticket : undefined;
  }

  private setQuality(quality: Quality): void {
    this.quality = quality;
    this.qualityChanged.emit(quality);
  }

  private newLink(): Link {
    const browser = { now: Date.now, fetchTicket: (page: string) => this.fetchTicket(page), token: () => this.token };
    return new Link(this.socket, this.nodeId, browser, {
      updated: ({ first, rows }) => {
        if (first) this.rows.clear();
        for (const row of rows) this.rows.set(row.key, row);
      },
      quality: (quality) => this.setQuality(quality),
      login: (login) => (this.login = login),
    });
  }
}
