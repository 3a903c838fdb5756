// The row `history`. 500 tags change three times a minute, on simulated time, and are recorded into real files.
// The files are then read through the real thread. They are in the system's cache, so no disk's speed is in that time.
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { mock } from "node:test";
import { DAY_MS } from "../../lib/base/fields";
import { systemClock } from "../../lib/base/system-clock";
import { VirtualClock } from "../../lib/base/virtual-clock";
import { pointsOf } from "../../lib/history/query";
import { ArchiveThread, type Archive } from "../../lib/store/archive/link";
import { HistoryFiles } from "../../lib/store/history/files";
import { History } from "../../lib/store/history/history";
import { known } from "../../lib/tags/reading";
import type { Tag } from "../../lib/tags/tag";
import { Random } from "../random";
import { megabytes, ms, percentile, table, type Row } from "../report";
import { timed } from "../timed";
import { several } from "./blocks";

const TAGS = 500;
const CHANGE_MS = 20_000;
const START = Date.UTC(2026, 0, 1);

/** Each makes a tag's next value. */
const KINDS: Readonly<Record<string, (random: Random, before: number, index: number) => number>> = {
  "readings of three digits, and every fourth a relay": (random, before, index) =>
    index % 4 === 3 ? 1 - before : Math.round(random.between(0, 500)) / 100,
  "noise in every digit": (random) => random.between(0, 5),
  "totals of ten digits": (random, before) => Math.max(before, 1e6) + random.between(0, 5),
};

const withoutThread: Pick<Archive, "history"> = { history: (place) => new HistoryFiles(place) };

function fail({ text }: { text: { en: string } }): never {
  throw new Error(text.en);
}

const keyOf = (index: number): string => `serial /dev/ttyUSB0 ${index >> 2} AI${index % 4}`;

/** @returns what it has cost the disk */
async function record(folder: string, next: (typeof KINDS)[string], days: number): Promise<[number, number]> {
  const clock = Object.assign(new VirtualClock(), { epoch: START });
  const random = new Random();
  const history = new History(clock, withoutThread, fail);
  const tags = several(TAGS, (index): Tag => {
    let value = 0;
    const read: Tag["read"] = () => {
      value = next(random, value, index);
      return known(value, 0);
    };
    return { key: keyOf(index), kind: "analog", type: "number", traits: {}, read };
  });
  const { writeFileSync } = fs;
  let bytes = 0;
  const flushes = mock.method(fs, "fsyncSync");
  fs.writeFileSync = (file, content): void => {
    bytes += Buffer.byteLength(content);
    writeFileSync(file, content);
  };
  history.open({ folder, readOnly: false });
  history.record(tags);
  while (clock.now() < days * DAY_MS) {
    await clock.advance(CHANGE_MS);
    history.changed(tags);
  }
  fs.writeFileSync = writeFileSync;
  mock.restoreAll();
  return [flushes.mock.callCount(), bytes];
}

async function read(folder: string, days: number): Promise<void> {
  const history = new History(systemClock, new ArchiveThread(), fail);
  history.open({ folder, readOnly: false });
  await history.read({ keys: [], from: 0, to: 1, points: 1 });
  const print = table(
    "query",
    "trials",
    "hours with a value",
    "time, median / longest",
    "longest hold of the event loop",
  );
  for (const count of [1, 20]) {
    const trials = [];
    for (let trial = 0; trial < 10; trial++) {
      const keys = several(count, (index) => keyOf(trial * 48 + index));
      const query = { keys, from: START, to: START + days * DAY_MS, points: days * 24 };
      trials.push(await timed(async () => pointsOf(await history.read(query), 0).filter(({ mean }) => mean !== null)));
    }
    const took = trials.map(({ tookMs }) => tookMs);
    const spans = [0.5, 1].map((share) => ms(percentile(took, share))).join(" / ");
    const held = ms(Math.max(...trials.map(({ heldMs }) => heldMs)));
    print(`${days} days of ${count} of the tags`, trials.length, `${trials[0]?.rows} of ${days * 24}`, spans, held);
  }
}

export const history: Row = {
  title: `The history of ${TAGS} changing tags`,
  target: "300 flushes and 15 MB a day; a month of one tag in under 200 ms",
  async run({ length }) {
    const parent = fs.mkdtempSync(join(tmpdir(), "rs485-bench-"));
    const month = Math.ceil(30 * length);
    try {
      const print = table("values", "days", "flushes a day", "written a day");
      for (const [index, [kind, next]] of Object.entries(KINDS).entries()) {
        const days = index === 0 ? month : 1;
        const [flushes, bytes] = await record(join(parent, String(index)), next, days);
        print(kind, days, Math.ceil(flushes / days), megabytes(bytes / days, 1));
      }
      console.log();
      await read(join(parent, "0"), month);
    } finally {
      fs.rmSync(parent, { recursive: true, force: true });
    }
  },
};
