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
  // One with four parameters handles errors.
  return [middleware].flat().filter((each): each is RequestHandler => typeof each === "function" && each.length < 4);
}

/** For each Express app, the paths of the dashboards whose tickets it serves. */
const serving = new WeakMap<object, Set<string>>();

/**
 * Any address gives a ticket, which counts only for a page at that address. It is a POST, since Dashboard answers every
 * GET below its own address. Call it after Dashboard has added its routes.
 * @param dashboard its path below `httpNodeRoot`
 */
export function serveTickets(RED: NodeAPI, dashboard: string): void {
  const app = RED.httpNode;
  const served = serving.get(app) ?? new Set();
  if (served.has(dashboard)) return;
  serving.set(app, served.add(dashboard));

  // The middleware must judge it as it judges a request for the page: as a GET, first with the path below the
  // dashboard's and then with the whole path.
  const asking = new WeakSet<object>();
  const middleware = dashboardMiddleware(RED);
  const asGet: RequestHandler = (request, _response, next) => {
    if (request.method === "POST" && request.headers[TICKET_HEADER] !== undefined) {
      request.method = "GET";
      asking.add(request);
    }
    next();
  };
  const ifAsking =
    (handler: RequestHandler): RequestHandler =>
    (request, response, next) =>
      asking.has(request) ? handler(request, response, next) : next();
  const give: RequestHandler = (request, response) => {
    response.set("Cache-Control", "no-store").json({ ticket: newTicket(request.path, runtimeOf(RED).clock) });
  };
  app.use(dashboard, asGet, ...middleware.map(ifAsking));
  app.use(...[...middleware, give].map(ifAsking));
}
