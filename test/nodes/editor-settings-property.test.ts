// Random edits by two editors, on flows of each release. Each module must run with the settings last seen for it.
import assert from "node:assert/strict";
import fc from "fast-check";
import { given } from "../../lib/flows/device-values";
import { changeSettings, readdress } from "../../nodes/editor/devices/saving";
import { seeded } from "../support/effort";
import { newId, PlainFlows } from "../support/plain-flows";

const bus = (id, devices = undefined) => ({ id, type: "rs485-bus", devices });
const node = (id, more = {}) => ({ id, type: "s7244-io", z: "a", bus: "bus", address: 1, ...more });
const INVERT = { channels: { DI1: { invert: true } } };
const PUMP = { channels: { DO1: { name: "pump", maxOnMs: 5000 } } };
const BOTH = { channels: { ...INVERT.channels, ...PUMP.channels } };

/** One plant: a module with nodes on three tabs, one with no settings, one on a second bus, and one at a variable. */
function plant(buses, { n1 = {}, n2 = {}, n3 = {}, n5 = {}, n6 = {}, n7 = {} }) {
  return [
    ...buses,
    node("n1", n1),
    node("n2", n2),
    node("n3", { z: "b", ...n3 }),
    node("n4", { address: 2 }),
    node("n5", { z: "off", ...n5 }),
    node("n6", { address: "${A}", ...n6 }),
    node("n7", { bus: "two", ...n7 }),
  ];
}

const record = (settings) => ({ model: "S7244", ...settings });
const stored = (id, settings) => ({ id, type: "rs485-settings", ...record(settings) });
const [s, t, u] = ["s", "t", "u"].map((moduleSettings) => ({ moduleSettings }));
const RELEASES = {
  "0.1.0": plant([bus("bus"), bus("two")], { n1: INVERT, n2: PUMP, n5: INVERT, n6: PUMP, n7: INVERT }),
  "0.2.0": plant([bus("bus", { 1: record(BOTH) }), bus("two", { 1: record(INVERT) })], { n6: PUMP }),
  today: plant([bus("bus"), bus("two"), stored("s", BOTH), stored("t", PUMP), stored("u", INVERT)], {
    n1: s,
    n2: s,
    n3: s,
    n5: s,
    n6: t,
    n7: u,
  }),
};
const SEEN_AT_FIRST = { "bus 1": BOTH, "bus 2": {}, "bus 30": PUMP, "two 1": INVERT };

const EDITS = ["set", "move", "along", "readdress", "paste", "cut", "delete", "import", "replace"];
const KINDS = [...EDITS, "set", "paste", "import", "copy", "export", "undo", "redo", "merge"];
const editOf = (kinds) =>
  fc.record({
    kind: fc.constantFrom(...kinds),
    pick: fc.nat(9),
    place: fc.record({ bus: fc.constantFrom("bus", "two"), address: fc.constantFrom(1, "1", 2, 3, 30, "${A}") }),
    settings: fc.constantFrom({ channels: {} }, INVERT, PUMP, BOTH),
  });
const STEP = fc.record({ own: editOf(KINDS), mine: editOf(EDITS), theirs: editOf(["set", ...EDITS]) });

/** What the variable stands for on each tab. */
const VARIABLE = { a: 30, b: 31, off: 32 };
const keyOf = ({ bus, address, z }) => `${bus} ${address === "${A}" ? VARIABLE[z] : address}`;
const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/** A user at an editor, who remembers the settings that the panels and notices have shown for each module. */
class User {
  flows: PlainFlows;
  clipboard = undefined;
  file = undefined;

  constructor(
    all,
    public seen,
    private readonly done,
  ) {
    this.flows = new PlainFlows(all);
  }

  /** @returns whether there was anything to do it to */
  edit({ kind, pick, place, settings }) {
    const { flows, seen } = this;
    if (kind === "paste") return this.bring(this.clipboard);
    if (kind === "import" || kind === "replace") return this.bring(this.file, kind === "replace");
    const chosen = flows.nodes()[pick % flows.nodes().length];
    if (!chosen) return false;
    const from = keyOf(chosen);
    if (kind === "copy" || kind === "cut") this.clipboard = [structuredClone(chosen)];
    if (kind === "cut" || kind === "delete") flows.remove(chosen.id);
    if (kind === "export") this.file = flows.export(flows.nodes().filter(({ bus }) => bus === chosen.bus));
    if (kind === "set") {
      flows.save(chosen.id, {}, settings);
      seen[from] = given(settings);
    }
    if (kind === "move" || kind === "along") {
      const home = flows.device(chosen);
      const along = home.nodes.filter((other) => other !== chosen && other.z === chosen.z);
      const target = flows.device({ ...chosen, ...place });
      seen[keyOf(target.place)] ??= target.isKnown ? given(target.settings) : seen[from];
      flows.save(chosen.id, place, {}, { along: kind === "along" ? along : [] });
      // A copy that was never deployed goes when its nodes return to the original.
      const isCopy = same(seen[from], seen[keyOf(target.place)]) && from !== keyOf(target.place);
      if (isCopy && !home.isKnown) Reflect.deleteProperty(seen, from);
    }
    if (kind === "readdress") {
      const to = { ...chosen, address: (pick % 4) + 1 };
      if (from.split(" ")[1] >= 30 || keyOf(to) === from) return false;
      if (flows.device(to).nodes.length === 0) Object.assign(seen, { [keyOf(to)]: seen[from], [from]: {} });
      readdress(flows.device(chosen), to.address);
    }
    return true;
  }

  /** A module that has nodes keeps its settings. */
  private bring(nodes, replace = false) {
    if (!nodes) return false;
    const { flows, seen } = this;
    // A node whose settings node is gone is broken, and has a test of its own.
    const isThere = (id) => !id || [...flows.all, ...nodes].some((one) => one.id === id);
    if (!nodes.every(({ moduleSettings }) => isThere(moduleSettings))) return false;
    const added = nodes.map((one) => (one.bus ? { ...one, id: newId() } : one));
    const inUse = new Set(flows.nodes().map(keyOf));
    const clashes = flows.add(added, replace);
    this.done.clashes += clashes.length;
    // The user reads the notice, and chooses the settings that the module had.
    for (const { device, other, outcome } of clashes) if (outcome === "replaced") changeSettings(device, other);
    for (const one of flows.nodes()) {
      const cameAlong = added.some(({ id }) => id === one.moduleSettings);
      const shown = flows.shown(one.id);
      // At a module with no nodes, a node has the settings that came with it, or else those last seen there.
      if (!inUse.has(keyOf(one))) seen[keyOf(one)] = cameAlong ? shown : (seen[keyOf(one)] ?? shown);
    }
    return true;
  }

  check(after: string) {
    const { flows, seen, done } = this;
    for (const [key, expected] of Object.entries(seen)) {
      const [bus, address] = key.split(" ");
      const device = flows.device(node("probe", { bus, address }));
      const nodes = flows.nodes().filter((one) => keyOf(one) === key);
      // With its last node goes a module that has no settings, or whose address may have been a variable.
      if (nodes.length === 0 && (address >= 30 || (!device.isKnown && !expected.channels)))
        Reflect.deleteProperty(seen, key);
      else if (nodes.length === 0) assert.deepEqual(given(device.settings), expected, `${key} after ${after}`);
      for (const { id } of nodes) assert.deepEqual(flows.shown(id), expected, `${key} after ${after}`);
    }
    for (const { nodes, address, bus } of flows.running) {
      const key = keyOf(nodes[0].source);
      assert.deepEqual(flows.runsWith(address, bus.id), seen[key], `${key} runs after ${after}`);
      done.checks++;
    }
  }
}

const modulesOf = (flows) => new Map(flows.nodes().map((one) => [one.id, keyOf(one)]));

/** Two users each make an edit, and the first merges. @returns false where Node-RED would have to ask */
function mergeEdits(user: User, mine, theirs, done): boolean {
  const base = structuredClone(user.flows.all);
  const seenBefore = structuredClone(user.seen);
  const other = Object.assign(new User(base, structuredClone(user.seen), done), { clipboard: user.clipboard });
  const touched = [user, other].map((one, at) => {
    const before = modulesOf(one.flows);
    const edit = [mine, theirs][at];
    const chosen = [...before.values()][edit.pick % before.size];
    one.edit(edit);
    one.check(edit.kind);
    const after = modulesOf(one.flows);
    const moved = [...before.keys(), ...after.keys()].filter((id) => before.get(id) !== after.get(id));
    const changed = Object.keys({ ...seenBefore, ...one.seen }).filter((key) => !same(seenBefore[key], one.seen[key]));
    return new Set([chosen, ...moved.flatMap((id) => [before.get(id), after.get(id)]), ...changed].filter(Boolean));
  });
  const shared = [...touched[0]].filter((key) => touched[1].has(key));
  const isMerged = user.flows.merge(base, other.flows.all);
  const onlySet = mine.kind === "set" && theirs.kind === "set";
  if (onlySet && shared.length === 0) assert.ok(isMerged, "edits of two modules merge");
  if (!isMerged) return false;
  for (const key of touched[1]) if (!shared.includes(key)) user.seen[key] = other.seen[key];
  for (const [key, settings] of Object.entries(user.seen)) if (!settings) Reflect.deleteProperty(user.seen, key);
  // Where both were at one module, it runs as one of them last saw it, or it is broken, and so marked.
  for (const { nodes, address, bus, fault } of user.flows.running) {
    const key = keyOf(nodes[0].source);
    if (fault && shared.includes(key)) return false;
    if (shared.includes(key) && !same(user.flows.runsWith(address, bus.id), user.seen[key]))
      user.seen[key] = other.seen[key];
  }
  const hasNoRunningNode = (key) => !user.flows.running.some(({ nodes }) => keyOf(nodes[0].source) === key);
  if (shared.some(hasNoRunningNode)) return false;
  done.sharedMerges += shared.length;
  return true;
}

describe("each module's settings, after any run of edits by two editors", () => {
  for (const [release, start] of Object.entries(RELEASES)) {
    it(`are those that a user last saw, in a flow of ${release}`, () => {
      const done = Object.fromEntries([...KINDS, "clashes", "sharedMerges", "checks"].map((kind) => [kind, 0]));

      function run(steps) {
        const user = new User(start, structuredClone(SEEN_AT_FIRST), done);
        const undo = [];
        const redo = [];
        const state = () => structuredClone({ all: user.flows.all, seen: user.seen });
        const restore = ({ all, seen }) => Object.assign(user, { flows: new PlainFlows(all), seen });
        for (const { own, mine, theirs } of steps) {
          const { kind } = own;
          const before = state();
          if (kind === "undo" || kind === "redo") {
            const [from, to] = kind === "undo" ? [undo, redo] : [redo, undo];
            if (from.length === 0) continue;
            to.push(before);
            restore(from.pop());
          } else if (!(kind === "merge" ? mergeEdits(user, mine, theirs, done) : user.edit(own))) {
            restore(before);
            continue;
          } else if (kind !== "copy" && kind !== "export") {
            undo.push(before);
            redo.length = 0;
          }
          done[kind]++;
          user.check(kind);
        }
      }

      fc.assert(fc.property(fc.array(STEP, { maxLength: 30, size: "max" }), run), seeded(150));
      for (const [kind, count] of Object.entries(done)) assert.ok(count > 0, `${kind}: ${count}`);
    });
  }
});
