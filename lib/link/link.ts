import type { Notice } from "../base/notice";
import type { Text } from "../base/text";
import type { News, Request } from "../plant/protocol";

export interface LinkListener {
  news(batch: readonly News[]): void;
  /** What the plant could not send as news: its last words, or how it crashed. */
  said(notice: Notice): void;
  /** The plant is gone. `neverRan`: the host would not start it. */
  ended(why: Text, neverRan?: boolean): void;
}

/** The way to one plant, for as long as that lives. It keeps the order in both directions. */
export interface Link {
  /** Whether the plant can fail while Node-RED goes on. */
  readonly isSeparate: boolean;
  send(request: Request): void;
  /** Whether the plant keeps Node-RED's process alive. */
  keepAlive(isNeeded: boolean): void;
  /** Ends a plant that does not answer. */
  kill(): void;
  /** Node-RED's process is ending. It blocks until the plant has sent a shutdown's offs. */
  exit(): void;
}

export type Connect = (listener: LinkListener) => Link;
