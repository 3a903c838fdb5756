import type { BlockHost } from "../../engine/block";
import type { BlockFamily } from "../../engine/kind";
import { MessageTag, type TagTypes } from "./message-tag";

export function startTag(host: BlockHost): BlockFamily<TagTypes> {
  return { create: (id, settings) => new MessageTag(id, host, settings) };
}
