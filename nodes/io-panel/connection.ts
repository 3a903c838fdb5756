import type { IncomingHttpHeaders } from "node:http";
import type { ToPage } from "./protocol";

/** One browser's connection. */
export interface Connection {
  readonly id: string;
  /** Those of the request that opened it. A proxy may name the user in one. */
  readonly headers: IncomingHttpHeaders;
  isOpen(): boolean;
  send(message: ToPage): void;
}
