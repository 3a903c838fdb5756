import type { BlockKind } from "../../engine/kind";
import { MessageTag, type TagTypes } from "./message-tag";
import { readTagSettings } from "./settings";
import { STORED_TAG } from "./stored";

export const TAG: BlockKind<TagTypes> = {
  name: "tag",
  nodeType: "io-tag",
  stored: STORED_TAG,
  readSettings: readTagSettings,
  start: (host) => ({ create: (id, settings) => new MessageTag(id, host, settings) }),
};
