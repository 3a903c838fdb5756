// A journal of a million rows, asked through its real thread. It runs without Node-RED, and its files are in the
// system's cache. They take five times the default limit.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { systemClock } from "../../lib/base/system-clock";
import { EventStream } from "../../lib/events/event-stream";
import { MOST_RETENTION, MOST_ROWS, type JournalRow } from "../../lib/events/query";
import { ArchiveThread } from "../../lib/store/archive/link";
import { JournalFiles } from "../../lib/store/journal/files";
import { Journal } from "../../lib/store/journal/journal";
import { megabytes, ms, percentile, table, type Row } from "../report";
import { timed } from "../timed";
import { several } from "./blocks";

const BATCH = 10_000;

/** 200 alarms rise and return in turn, one event every 7 s. */
function rowAt(seq: number): JournalRow {
  const name = `Alarm ${seq % 200}`;
  const rises = seq % 400 < 200;
  const text = seq === 1 ? { en: "the oldest", zh: "最早" } : { en: "level above 4.5", zh: "液位高于 4.5" };
  const [from, to] = rises ? ["normal", "unacked"] : ["unacked", "returned"];
  const where = { station: "North", stationIds: ["0123456789abcdef"], id: name, name };
  return {
    seq,
    time: Date.UTC(2026, 0, 1) + seq * 7000,
    kind: "alarm",
    ...where,
    text,
    from,
    to,
    value: 4.6,
    by: name,
  };
}

async function fill(folder: string, batches: number): Promise<void> {
  const files = new JournalFiles({ folder, readOnly: false });
  await files.run({ type: "keep", retention: MOST_RETENTION }, 0);
  for (let batch = 0; batch < batches; batch++) {
    const finished = several(BATCH, (index) => rowAt(batch * BATCH + index + 1));
    const { fault } = await files.run({ type: "write", finished, held: [], last: false }, 0);
    if (fault) throw new Error(fault.text.en);
  }
}

export const journal: Row = {
  title: "A journal of a million rows",
  target: "the newest 100 in under 50 ms; no search holds the event loop for more than 20 ms",
  async run({ length }) {
    const folder = mkdtempSync(join(tmpdir(), "rs485-bench-"));
    try {
      const batches = Math.ceil(100 * length);
      await fill(folder, batches);
      const kept = new Journal(systemClock, new EventStream(systemClock), new ArchiveThread(), ({ text }) =>
        console.log(text.en),
      );
      kept.open({ folder, readOnly: false });
      const opening = await timed(() => kept.query({ limit: 1 }));
      console.log(`${batches * BATCH} rows, ${megabytes(kept.state.bytes, 0)}, opened in ${ms(opening.tookMs, 0)}\n`);
      const print = table(
        "query",
        "trials",
        "rows",
        "time, median / longest",
        "longest hold of the event loop, by the clock / in CPU",
      );
      for (const [what, count, ask] of [
        ["the newest 100", 20, () => kept.query({})],
        [`the newest ${MOST_ROWS}`, 3, () => kept.query({ limit: MOST_ROWS })],
        ["a word that only the oldest row has", 3, () => kept.query({ search: "oldest" })],
        ["the most frequent alarms", 1, () => kept.frequent({})],
      ] as const) {
        const trials: Awaited<ReturnType<typeof timed>>[] = [];
        while (trials.length < count) trials.push(await timed(ask));
        const took = trials.map(({ tookMs }) => tookMs);
        const spans = [0.5, 1].map((share) => ms(percentile(took, share))).join(" / ");
        const holds = (["heldMs", "heldCpuMs"] as const).map((key) => ms(Math.max(...trials.map((one) => one[key]))));
        print(what, count, trials[0]?.rows ?? 0, spans, holds.join(" / "));
      }
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  },
};
