// What a later release may change in a recorded value, and what it may not.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fixture, FIXTURES, RELEASES } from "./fixtures";

/** Under these keys only the type is promised. */
const ANY_VALUE = new Set([
  // Words for people
  "reason",
  "message",
  "text",
  "en",
  "zh",
  "words",
  // Times
  "timestamp",
  "time",
  "since",
  "raisedAt",
  "ageMs",
  "replyMs",
  "timeoutMs",
  "remainingMs",
  "blinksInMs",
  "now",
  "until",
  "leftMs",
  "waitedMs",
  // Rates and counters
  "seq",
  "bytes",
  "revision",
  "load",
  "queueDepth",
  "pollsAsked",
  "pollsReached",
  "requests",
  "replies",
  "exceptions",
  "timeouts",
  "badFrames",
  "retries",
  "lateReplies",
  // What a program only hands back: the stamp of a message, and the key of a bus
  "rs485",
  "key",
]);

/** These lists may grow and change their order, as long as each recorded item is still there. */
const ANY_ORDER = new Set(["trace", "lines", "hints", "events", "rows"]);

const typeOf = (value: unknown) => (value === null ? "null" : Array.isArray(value) ? "array" : typeof value);

/**
 * Each way in which `now` breaks a program that was written against `recorded`. An added key is no break.
 * @param exact even words, times and the order of lists must be the same
 */
export function breaks(recorded, now, exact = false, path = "", key = ""): string[] {
  const changed = [`${path} was ${JSON.stringify(recorded)}, and is ${JSON.stringify(now) ?? "gone"}`];
  const type = typeOf(recorded);
  if (typeOf(now) !== type) return changed;
  if (type === "array" && ANY_ORDER.has(key)) {
    const lost = recorded.filter((item) => !now.some((other) => breaks(item, other).length === 0));
    return lost.map((item) => `${path} has lost ${JSON.stringify(item)}`);
  }
  if (type === "array") {
    if (now.length !== recorded.length) return changed;
    return recorded.flatMap((item, index) => breaks(item, now[index], exact, `${path}[${index}]`));
  }
  if (type === "object") {
    if (key === "rs485") return [];
    return Object.keys(recorded).flatMap((name) =>
      breaks(recorded[name], now[name], exact, `${path}.${name}`, exact ? "" : name),
    );
  }
  return recorded === now || (ANY_VALUE.has(key) && now !== "") ? [] : changed;
}

const assertNone = (found: string[]) =>
  assert.ok(found.length === 0, `This breaks the promise of a release:\n${found.join("\n")}`);

/** For what the product says. */
export const assertKept = (recorded, now) => assertNone(breaks(recorded, now));

/** For what a user has stored. */
export const assertWhole = (recorded, now) => assertNone(breaks(recorded, now, true));

/**
 * One test for each recorded scene. A scene acts as a user would, and returns what it saw. It is played once, and held
 * to every release that has recorded it.
 */
export function replay(file: string, scenes: Record<string, () => Promise<unknown>>) {
  const recordings = Object.entries(RELEASES)
    .filter(([, folder]) => existsSync(join(FIXTURES, folder + file)))
    .map(([release, folder]) => ({ release, seen: fixture(folder + file) }));
  for (const name of new Set(recordings.flatMap(({ seen }) => Object.keys(seen)))) {
    it(name, async () => {
      const now = await scenes[name]();
      const having = recordings.filter(({ seen }) => name in seen);
      assertNone(having.flatMap(({ release, seen }) => breaks(seen[name], now, false, `${release}: `)));
    });
  }
}
