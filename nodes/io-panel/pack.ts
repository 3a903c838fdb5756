import { deflateRawSync } from "node:zlib";
import type { Packed } from "./protocol";
import type { Work } from "./work";

/** A part is deflated in one go, so this bounds how long that takes. */
const ITEMS_PER_PART = 200;

/** Rows are much alike, so they shrink to about a tenth. @param toJson gives an `Item` as JSON */
export function* pack<Item, Source>(
  sources: readonly Source[],
  toJson: (source: Source) => string,
): Work<Packed<Item>> {
  const parts: Uint8Array[] = [];
  for (let from = 0; from < sources.length; from += ITEMS_PER_PART) {
    const items = sources.slice(from, from + ITEMS_PER_PART).map((source) => toJson(source));
    parts.push(deflateRawSync(`[${items.join()}]`));
    yield;
  }
  return parts;
}

export const packItems = <Item>(items: readonly Item[]): Work<Packed<Item>> => pack(items, JSON.stringify);
