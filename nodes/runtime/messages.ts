// Rules that every node applies to a message that passes through it.
import { isRecord } from "../../lib/base/fields";
import type { Message } from "./adapter";

/** A dashboard puts one of these on what a person has done. */
export const CLIENT_KEYS = ["_client", "socketid"] as const;

export const isClick = (message: Message): boolean => CLIENT_KEYS.some((key) => key in message);

/** An answer keeps the marks of the click that it answers, and its stamp says so. Any other marks are a new click's. */
export const isNewClick = (message: Message): boolean =>
  isClick(message) && !(isRecord(message.rs485) && message.rs485.answersClick === true);

/** A message keeps its own topic. An inject node gives an empty one, which is none. */
export const topicOf = ({ topic }: Message, fallback: string): unknown =>
  topic === undefined || topic === "" ? fallback : topic;

/** A longer `msg.user` is not a name, and is ignored. */
const LONGEST_USER = 100;

/** Who sent a command, for the events that it causes: `msg.user` if that is one short line, or else the node. */
export function actorOf({ user }: Message, nodeName: string): string {
  const isName = typeof user === "string" && user.length <= LONGEST_USER && !/\p{Cc}/u.test(user);
  return (isName && user.trim()) || nodeName;
}
