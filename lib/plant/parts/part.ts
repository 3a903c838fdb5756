// What a part of the interface is made of: the kinds of node that it starts, its commands and its queries.
import type { Notice } from "../../base/notice";

/** When a command was sent, and when whatever in it can start a relay expires. */
export interface Sent {
  readonly sentAt: number;
  readonly deadline: number;
}

/** How states that wait for Node-RED are merged. Left out, the newer replaces the older. */
export interface Merging<Value> {
  /** @returns undefined if both must be told */
  merge(older: Value, newer: Value): Value | undefined;
  /** For how long one that a newer one follows is still worth telling. */
  readonly lifeMs: number;
}

/** Tells one node its news. A value must not be changed afterwards. */
export interface Teller<News> {
  state<Name extends keyof News & string>(name: Name, value: News[Name], merging?: Merging<News[Name]>): void;
  /** For what is told once. If a deploy has replaced the node meanwhile, the new one gets it. */
  once<Name extends keyof News & string>(name: Name, value: News[Name]): void;
  /** Writes to its log, also after it has closed. */
  say(notice: Notice): void;
}

/** Gives the plant a node. @returns a function to call when the node closes */
export type Start<Node, News = object> = (node: Node, tell: Teller<News>) => () => void;
