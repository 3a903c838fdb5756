// A history from before a test's Node-RED starts.
import assert from "node:assert/strict";
import { join } from "node:path";
import { MINUTE_MS } from "../../lib/base/time-zone";
import { HISTORY_FOLDER } from "../../lib/store/folder/names";
import { HistoryFiles } from "../../lib/store/history/files";

/** A number, or the least, the mean and the most. NaN is unknown. */
type Past = (minutesAgo: number) => number | number[];

/** @param tags by key */
export async function writePast(userDir: string, now: number, count: number, tags: Record<string, Past>) {
  const keys = Object.keys(tags);
  const minutes = Array.from({ length: count }, (_, index) => {
    const ago = count - index;
    const stats = keys.map((key) => tags[key](ago)).map((its) => [...(Array.isArray(its) ? its : [its, its, its]), 1]);
    return { time: (Math.floor(now / MINUTE_MS) - ago) * MINUTE_MS, keys, values: Float64Array.from(stats.flat()) };
  });
  const files = new HistoryFiles({ folder: join(userDir, HISTORY_FOLDER), readOnly: false });
  assert.deepEqual(await files.run({ type: "write", minutes }), {});
}
