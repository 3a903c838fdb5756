// One way to add a route: its permission, its reply as JSON, and its faults.
import type { NodeAPI } from "node-red";
import { asFault, Fault, troubleOf } from "../../lib/base/fault";
import { isRecord } from "../../lib/base/fields";
import type { Text } from "../../lib/base/text";

export type Input = Readonly<Record<string, unknown>>;

export interface Call {
  readonly params: Input;
  readonly query: Input;
  readonly body: Input;
  /** Who is logged in to the editor, for the events that the call causes. Without a login it is "editor". */
  readonly user: string;
}

export type AddRoute = (
  method: "get" | "post" | "delete",
  path: string,
  handle: (call: Call) => object | Promise<unknown>,
) => void;

/** What the path names is not there, or no longer. */
export class NotFound extends Fault {
  constructor(text: Text) {
    super("bad-request", text);
  }
}

function statusOf(fault: Fault): number {
  if (fault instanceof NotFound) return 404;
  return fault.code === "internal" ? 500 : fault.code === "bad-request" ? 400 : 409;
}

/** Node-RED puts `user` on a request when `adminAuth` is set. An anonymous user has no name. */
function userOf(request: object): string {
  const user = "user" in request ? request.user : undefined;
  return (isRecord(user) && typeof user.username === "string" && user.username) || "editor";
}

/** A read-only user has every permission that ends in `.read`. */
export function routesNeeding(RED: NodeAPI, permission: "read" | "write"): AddRoute {
  return (method, path, handle) => {
    RED.httpAdmin[method](
      `/rs485-io/${path}`,
      RED.auth.needsPermission(`rs485-io.${permission}`),
      (request, response) => {
        const body: unknown = request.body;
        const call = { params: request.params, query: request.query, body: isRecord(body) ? body : {} };
        const answer = async (): Promise<unknown> => (await handle({ ...call, user: userOf(request) })) ?? {};
        response.set("Cache-Control", "no-store");
        answer()
          .then((result) => response.json(result))
          .catch((error: unknown) => {
            const fault = asFault(error);
            response.status(statusOf(fault)).json({ error: troubleOf(fault) });
          });
      },
    );
  };
}
