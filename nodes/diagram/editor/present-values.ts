// Keeps asking the running flows for the values of some tags.
import { asFault } from "../../../lib/base/fault";
import type { Text } from "../../../lib/base/text";
import { keyOf } from "../../../lib/diagram/logic";
import { RunningTags } from "../../../lib/diagram/running";
import { deployed, type FlowNode, type FlowTag } from "../../../lib/flows";
import { MOST_ASKED, type PresentTag, type PresentTags } from "../../../lib/tags/present";
import { call, mayLook } from "../../setup/editor/api";
import { Repeater } from "../../setup/editor/repeater";

const PAUSE_MS = 500;
/** Old values must not pass for present ones. */
const GOOD_FOR_MS = 3000;

const STOPPED = { en: "The flows are not running, so no values are shown.", zh: "流程未在运行，因此不显示数值。" };
const LATE = {
  en: "Node-RED has not answered lately, so no values are shown.",
  zh: "Node-RED 最近没有应答，因此不显示数值。",
};
const MAY_NOT_LOOK = {
  en: "You may not see values. Log in as a user who may read.",
  zh: "您无权查看数值。请以具有读取权限的用户登录。",
};

export interface Present {
  readonly running: RunningTags;
  /** Undefined for a tag that was not asked for, or is not deployed as it is. */
  of(tag: FlowTag): PresentTag | undefined;
}

/** The values, or why there are none. */
export type Look =
  { readonly present: Present; readonly why?: undefined } | { readonly present?: undefined; readonly why: Text };

let known: { readonly startedAt: number; readonly running: RunningTags } | undefined;

/** They come from the server, since another editor may have deployed them. */
async function learnFlows(startedAt: number): Promise<void> {
  const { flows } = await call<{ flows: FlowNode[] }>("GET", "../flows");
  known = { startedAt, running: new RunningTags(deployed(flows)) };
}

async function look(tags: readonly FlowTag[], mayRepeat = true): Promise<Look> {
  if (!mayLook()) return { why: MAY_NOT_LOOK };
  const flows = known;
  const asked = tags.slice(0, MOST_ASKED).flatMap((tag) => {
    const address = flows?.running.addressOf(tag);
    return address ? { key: keyOf(tag), address } : [];
  });
  const reply = await call<PresentTags>("POST", "tags/present", { tags: asked.map(({ address }) => address) });
  if (reply.startedAt === null) return { why: STOPPED };
  if (reply.startedAt !== flows?.startedAt) {
    if (!mayRepeat) return { why: LATE };
    await learnFlows(reply.startedAt);
    return look(tags, false);
  }
  const values = new Map(asked.map(({ key }, index) => [key, reply.tags[index] ?? undefined]));
  return { present: { running: flows.running, of: (tag) => values.get(keyOf(tag)) } };
}

/** It asks nothing while no tag is wanted, or the page is out of sight. */
export function watchValues(wanted: () => readonly FlowTag[], show: (look: Look) => void): Repeater {
  let expiry: number | undefined;
  return new Repeater(PAUSE_MS, async (isCurrent) => {
    const tags = wanted();
    if (document.hidden || tags.length === 0) return;
    const found = await look(tags).catch((error: unknown) => ({ why: asFault(error).text }));
    if (!isCurrent()) return;
    clearTimeout(expiry);
    expiry = window.setTimeout(() => show({ why: LATE }), GOOD_FOR_MS);
    show(found);
  });
}
