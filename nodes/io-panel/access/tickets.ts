// Proof that a browser may open a page.
//
// Dashboard's socket bypasses Express, and with it `httpNodeAuth`, Dashboard's `middleware` and any proxy's rule for the
// page's address. So the page fetches a ticket from that very address, and sends it with each message on the socket.
import { createHmac, randomBytes, timingSafeEqual } from "node:crypto";
import type { RequestHandler } from "express";
import type { NodeAPI } from "node-red";
import type { Clock } from "../../../lib/base/clock";
import { isRecord } from "../../../lib/base/fields";
import { runtimeOf } from "../../runtime/runtime";
import { TICKET_HEADER, TICKET_MS } from "../protocol";

/** Tickets are signed and not kept, so asking for many costs no memory. They outlast a deploy, but not a restart. */
const SECRET = randomBytes(32);

/** @param path of the page, below `httpNodeRoot` */
function ticketOf(path: string, endsAt: number): string {
  return `${endsAt}.${createHmac("sha256", SECRET).update(`${endsAt} ${path}`).digest("base64url")}`;
}

export const newTicket = (path: string, clock: Clock): string => ticketOf(path, Math.floor(clock.now()) + TICKET_MS);

export function isTicketFor(path: string, ticket: unknown, clock: Clock): boolean {
  if (typeof ticket !== "string") return false;
  const endsAt = Number.parseInt(ticket, 10);
  const given = Buffer.from(ticket);
  const right = Buffer.from(ticketOf(path, endsAt));
  return given.length === right.length && timingSafeEqual(given, right) && clock.now() <= endsAt;
}

/** Dashboard reads its settings under either name. */
function dashboardMiddleware(RED: NodeAPI): RequestHandler[] {
  const { dashboard, ui } = RED.settings as { dashboard?: unknown; ui?: unknown };
  const settings = dashboard || ui;
  const middleware = isRecord(settings) ? settings.middleware : undefined;
  return typeof middleware === "function" || Array.isArray(middleware) ? ([middleware].flat() as RequestHandler[]) : [];
}

const serving = new WeakSet<object>();

/**
 * Any address gives a ticket, which counts only for a page at that address. It is a POST, since Dashboard answers every
 * GET below its own address. Call it after Dashboard has added its routes, so that the request passes those too.
 */
export function serveTickets(RED: NodeAPI): void {
  if (serving.has(RED.httpNode)) return;
  serving.add(RED.httpNode);
  const onlyTickets: RequestHandler = (request, _response, next) => {
    if (request.headers[TICKET_HEADER] === undefined) return next("route");
    // The middleware is to judge it as it judges a request for the page.
    request.method = "GET";
    next();
  };
  RED.httpNode.post(/^\//, onlyTickets, ...dashboardMiddleware(RED), (request, response) => {
    response.set("Cache-Control", "no-store").json({ ticket: newTicket(request.path, runtimeOf(RED).clock) });
  });
}
