import { constants, deflateRawSync } from "node:zlib";
import type { Packed } from "./protocol";
import type { Work } from "./work";

/** So many items are deflated in one go, which bounds how long that takes. */
const ITEMS_PER_STEP = 200;

/**
 * Rows are much alike, so they shrink to less than a tenth. The pieces are joined into one stream, since socket.io
 * drops a connection whose message has more than ten buffers.
 * @param toJson gives an `Item` as JSON
 */
export function* pack<Item, Source>(
  sources: readonly Source[],
  toJson: (source: Source) => string,
): Work<Packed<Item>> {
  const pieces: Buffer[] = [];
  for (let from = 0; from < sources.length; from += ITEMS_PER_STEP) {
    const items = sources.slice(from, from + ITEMS_PER_STEP).map((source) => toJson(source));
    const text = (from === 0 ? "[" : ",") + items.join();
    pieces.push(deflateRawSync(text, { finishFlush: constants.Z_SYNC_FLUSH }));
    yield;
  }
  return pieces.length === 0 ? undefined : Buffer.concat([...pieces, deflateRawSync("]")]);
}

export const packItems = <Item>(items: readonly Item[]): Work<Packed<Item>> => pack(items, JSON.stringify);
