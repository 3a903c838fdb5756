// The editor's logic for stations, on plain flows and with no browser.
import assert from "node:assert/strict";
import { meaningsIn } from "../../lib/flows/revision";
import { TagIndex } from "../../lib/flows/tag-index";
import { placeOf } from "../../lib/flows/tags";
import { crossingsIn } from "../../nodes/editor/crossings";
import { loopProblems, problemsWithTags } from "../../nodes/editor/tag-problems";
import { StationCopy } from "../../nodes/stations/editor/copy-plan";
import { copiesToConfine } from "../../nodes/stations/editor/pasted";
import { changesOf, consequences, shiftsSince } from "../../nodes/stations/editor/renames";

/** A module node's settings, with these names in place of the usual ones. */
function named(names = {}) {
  const all = Object.entries({ DI1: "stop", DI2: "float", DO1: "pump", ...names });
  return { channels: Object.fromEntries(all.map(([id, name]) => [id, { name }])) };
}

const indexOf = (flows) => new TagIndex(flows);
const bus = { id: "bus", type: "rs485-bus" };
const station = (z, address, block = {}) => [
  { id: z, type: "tab", label: z },
  { id: `${z}.io`, type: "s7244-io", z, bus: "bus", address, ...named() },
  { id: `${z}.lock`, type: "io-interlock", z, name: "Lock", output: "pump", stopTag: "stop", ...block },
];
const button = (z) => ({ id: `${z}.horn`, type: "io-alarm", z, ackTag: "float", ackAll: true });
const office = (stopTag, more = {}) => [
  { id: "Office", type: "tab", label: "Office" },
  { id: "watch", type: "io-interlock", z: "Office", stopTag, ...more },
];
const subflow = (count) => [
  { id: "Plant", type: "tab", label: "Plant" },
  { id: "sub", type: "subflow", name: "Pump", env: [{ name: "BUS", type: "conf-type", value: "bus" }] },
  { id: "sub.io", type: "s7244-io", z: "sub", bus: "${BUS}", address: "${AT}", ...named() },
  {
    id: "sub.lock",
    type: "io-interlock",
    z: "sub",
    name: "Lock",
    output: "pump",
    stopTag: "stop",
    group: "g",
    reach: "station",
  },
  ...Array.from({ length: count }, (_, place) => ({
    id: `i${place + 1}`,
    type: "subflow:sub",
    z: "Plant",
    env: [{ name: "AT", type: "num", value: String(place + 1) }],
  })),
];
const edited = (flows, changes) => flows.map((node) => ({ ...node, ...changes[node.id] }));
const nodeIn = (flows, id) => flows.find((node) => node.id === id);
const problems = (flows, id) => problemsWithTags(indexOf(flows), nodeIn(flows, id)).map(({ text }) => text.en);
const crossings = (flows, id) =>
  crossingsIn(indexOf(flows))
    .of(nodeIn(flows, id))
    .map(({ text }) => text.en);
const followers = (before, after) =>
  Object.fromEntries(
    [...changesOf(consequences(meaningsIn(indexOf(before)), indexOf(after), "en"))].map(([{ id }, changes]) => [
      id,
      changes,
    ]),
  );
const shifts = (before, after) =>
  shiftsSince(meaningsIn(indexOf(before)), indexOf(after)).map(
    ({ user, name, now }) => `${user.source.id} ${name}: ${now.map(({ of }) => placeOf(of).en)}`,
  );

describe("stations in the editor", () => {
  const north = [bus, ...station("North", 1)];
  const two = [...north, ...station("South", 2)];

  describe("names", () => {
    it("mean the tag of their own station, so the original does not notice a copy", () => {
      assert.deepEqual([problems(two, "North.lock"), problems(two, "South.lock")], [[], []]);
      assert.deepEqual(shifts(north, two), []);
      assert.match(problems([...two, ...office("stop")], "watch")[0], /ambiguous: North · .*#1 DI1, South · .*#2 DI1/);
    });

    it("do not leave a station by themselves, and the mark says how to", () => {
      assert.match(problems([...north, ...office("stop", { reach: "station" })], "watch")[0], /write "North\/stop"/);
      assert.deepEqual(problems([...two, ...office("North/stop", { reach: "station" })], "watch"), []);
    });

    it("resolve in each of ten instances, with that instance's address", () => {
      const flows = [bus, ...subflow(10), ...office("Pump 7/stop")];
      assert.deepEqual(
        [problems(flows, "sub.lock"), crossings(flows, "sub.lock"), problems(flows, "watch")],
        [[], [], []],
      );
      assert.deepEqual(crossings(flows, "watch"), ['"Pump 7/stop" is in another station: Pump 7 · S7244 #7 DI1.']);
      assert.match(
        problems(edited(flows, { "sub.lock": { stopTag: "stpo" } }), "sub.lock")[0],
        /^There is no tag "stpo"/,
      );
    });

    it("resolve in a subflow with no instance and on a disabled tab, which others cannot name", () => {
      const flows = [...edited(north, { North: { disabled: true } }), ...subflow(0), ...office("stop")];
      assert.deepEqual([problems(flows, "sub.lock"), problems(flows, "North.lock")], [[], []]);
      assert.match(problems(flows, "watch")[0], /There is no tag "stop"/);
    });

    it("are let pass only where a variable of the process may give them", () => {
      const flows = edited(two, {
        "North.io": { address: "${AT}" },
        "North.lock": { stopTag: "x" },
        "South.lock": { stopTag: "x", reach: "station" },
      });
      assert.deepEqual([problems(flows, "North.lock").length, problems(flows, "South.lock").length], [0, 1]);
    });
  });

  describe("a loop of logic blocks", () => {
    const logic = (id, ...tags) => ({
      id,
      name: id,
      type: "io-logic",
      z: "North",
      conditions: tags.map((tag) => ({ tag })),
    });

    it("is marked at the conditions that lead back, and not where they only lead to it", () => {
      const flows = [
        ...north,
        logic("a", "c", "b"),
        logic("b", "a"),
        logic("c", "d"),
        logic("d", "d"),
        logic("e", "a"),
      ];
      const marked = (id) => loopProblems(indexOf(flows), nodeIn(flows, id)).map(({ path }) => path);
      assert.deepEqual(["a", "c", "d", "e"].map(marked), [["conditions.1.tag"], [], ["conditions.0.tag"], []]);
    });

    it("is marked in a panel before it is saved", () => {
      const index = indexOf([...north, logic("a", "stop"), logic("b", "a")]);
      assert.equal(loopProblems(index, logic("a", "b")).length, 1);
    });
  });

  describe("a rename", () => {
    it("follows, and Invert marks, although a variable of the process leaves the module's settings in doubt", () => {
      const withFloat = (more) =>
        edited(north, { "North.io": { channels: { DO1: { name: "pump" }, DI1: { debounceMs: "${MS}", ...more } } } });
      const before = withFloat({ name: "stop" });
      assert.deepEqual(followers(before, withFloat({ name: "stop 2" })), { "North.lock": { stopTag: "stop 2" } });
      assert.deepEqual(followers(before, withFloat({ name: "stop", invert: true })), {
        "North.lock": { stopTag: "stop (changed)" },
      });
    });

    it("of a channel follows in what used it and only there, though another station has the old name", () => {
      const flows = [...two, ...office("South/stop")];
      assert.deepEqual(followers(flows, edited(flows, { "South.io": named({ DI1: "stop 2" }) })), {
        "South.lock": { stopTag: "stop 2" },
        watch: { stopTag: "South/stop 2" },
      });
    });

    it("of a block, a tab or an instance follows", () => {
      for (const [name, changes, stopTag] of [
        ["North/Lock", { "North.lock": { name: "Duty" } }, "North/Duty"],
        ["North/stop", { North: { label: "Harbour" } }, "Harbour/stop"],
        ["Pump 2/Lock", { i2: { name: "Weir" } }, "Weir/Lock"],
        ["Pump 3/stop", { i1: { name: "Weir" } }, "Pump 2/stop"],
      ]) {
        const flows = [bus, ...station("North", 9), ...subflow(3), ...office(name)];
        assert.deepEqual(followers(flows, edited(flows, changes)), { watch: { stopTag } });
      }
    });

    it("inside a subflow follows once for all its instances", () => {
      const flows = [bus, ...subflow(3)];
      assert.deepEqual(followers(flows, edited(flows, { "sub.io": named({ DO1: "pump M1" }) })), {
        "sub.lock": { output: "pump M1" },
      });
    });

    it("marks a name that went to another channel", () => {
      const swapped = edited(north, { "North.io": named({ DI1: "float", DI2: "stop" }) });
      assert.deepEqual(followers(north, swapped), { "North.lock": { stopTag: "stop (changed)" } });
    });

    it("marks a name in a subflow, or in a variable, that would mean something else", () => {
      const swap = named({ DI1: "float", DI2: "stop" });
      const flows = [bus, ...subflow(2)];
      assert.deepEqual(followers(flows, edited(flows, { "sub.io": swap })), {
        "sub.lock": { stopTag: "stop (changed)" },
      });
      const env = [{ name: "STOP", type: "str", value: "stop" }];
      const variable = edited(north, { North: { env }, "North.lock": { stopTag: "${STOP}" } });
      assert.deepEqual(followers(variable, edited(variable, { "North.io": swap })), {
        "North.lock": { stopTag: "${STOP} (changed)" },
      });
    });
  });

  describe("any other edit", () => {
    it("keeps a third tab's name on the original when a copy makes it ambiguous", () => {
      assert.deepEqual(followers([...north, ...office("stop")], [...two, ...office("stop")]), {
        watch: { stopTag: "North/stop" },
      });
    });

    it("leaves a name as it is while its module is cut, or while a copy in its station has the name too", () => {
      const copy = { ...nodeIn(north, "North.io"), id: "copy", address: 2 };
      for (const after of [north.filter(({ id }) => id !== "North.io"), [...north, copy]])
        assert.deepEqual([followers(north, after), problems(after, "North.lock").length], [{}, 2]);
    });

    it("does not guess which is meant when a name's station leaves its module to another", () => {
      const shared = [...north, ...station("South", 1), ...office("stop")];
      const parted = (leaving) => edited(shared, { [leaving]: { address: 2 } });
      assert.deepEqual(followers(shared, parted("South.io")), { watch: { stopTag: "North/stop" } });
      assert.deepEqual(followers(shared, parted("North.io")), {});
      assert.match(problems(parted("North.io"), "watch")[0], /ambiguous/);
    });

    for (const [edit, after] of [
      ["a delete", two.filter(({ id }) => id !== "South.io")],
      ["a disabled module", edited(two, { "South.io": { d: true } })],
    ]) {
      it(`marks a name that would fall to another station: ${edit}`, () => {
        assert.deepEqual(followers(two, after), {
          "South.lock": { output: "pump (changed)", stopTag: "stop (changed)" },
        });
      });
    }

    for (const [edit, after, now] of [
      ["a move", edited(two, { "South.lock": { z: "North" } }), "S7244 #1"],
      ["a change of address", edited(two, { "South.io": { address: 3 } }), "S7244 #3"],
    ]) {
      it(`is announced if a name then means something else: ${edit}`, () => {
        assert.deepEqual(followers(two, after), {});
        assert.deepEqual(shifts(two, after), [`South.lock pump: ${now} DO1`, `South.lock stop: ${now} DI1`]);
      });
    }

    it("is announced if a change of reach cuts a name off", () => {
      const flows = [...north, ...office("stop")];
      const after = edited(flows, { watch: { reach: "station" } });
      assert.deepEqual([followers(flows, after), shifts(flows, after)], [{}, ["watch stop: "]]);
    });
  });

  describe("a paste", () => {
    const confined = (flows, ...tabs) =>
      copiesToConfine(indexOf(flows), ({ z }) => tabs.includes(z)).map(({ id }) => id);

    it("shows the module, the group and the button that two stations share", () => {
      const block = { group: "pumps" };
      const flows = [bus, ...["North", "South"].flatMap((z) => [...station(z, 1, block), button(z)])];
      assert.match(
        crossings(flows, "South.lock").join("\n"),
        /^The module S7244 #1 .*"North".*\nThe group "pumps" .*"North"/,
      );
      assert.match(crossings(flows, "South.horn").join("\n"), /The button "float" .*"North"/);
      const parted = edited(flows, { "South.io": { address: 2 }, "South.lock": { reach: "station" } });
      assert.match(crossings(parted, "South.lock").join("\n"), /^The group "pumps" reaches into "North"[^\n]*$/);
      assert.deepEqual(crossings(edited(parted, { "North.lock": { reach: "station" } }), "South.lock"), []);
    });

    it("keeps a copied block to its station, but not an imported one, nor one that needs other stations", () => {
      assert.deepEqual(confined(two, "South"), ["South.lock"]);
      assert.deepEqual(confined(two, "North", "South"), []);
      assert.deepEqual(
        confined(
          two.filter(({ id }) => id !== "South.io"),
          "South",
        ),
        [],
      );
      const grouped = [bus, ...["A", "B", "C"].flatMap((name, place) => station(name, place + 1, { group: "supply" }))];
      assert.deepEqual(confined(grouped, "B", "C"), []);
    });
  });

  describe("Copy station", () => {
    const raw = { id: "meter", type: "rs485-modbus", z: "North", bus: "bus", address: "7" };
    const flows = [
      { ...bus, devices: { 3: { model: "S7244" } } },
      ...station("North", 1, { stopTag: "North/stop", group: "pumps" }),
      button("North"),
      { id: "other", type: "rs485-bus" },
      raw,
    ];
    const copyOf = (given, tab = "North") => new StationCopy(nodeIn(given, tab), given, indexOf(given));
    const answers = (first, second) => ({
      name: "South",
      buses: { bus: "bus" },
      addresses: { "bus 1": first, "bus 7": second },
    });

    it("offers free addresses, and refuses those of nodes, records, instances and each other", () => {
      const copy = copyOf([...flows, ...subflow(2)]);
      assert.deepEqual(copy.freeAddresses({ bus: "bus" }), { "bus 1": "4", "bus 7": "5" });
      assert.deepEqual(copy.freeAddresses({ bus: "other" }), { "bus 1": "1", "bus 7": "7" });
      const verdict = (address) => copy.addressProblem(copy.devices[0], answers(address, "9"))?.en ?? "free";
      for (const taken of ["1", "2", "3", "7"]) assert.match(verdict(taken), /is in use/);
      assert.match(verdict("9"), /Two devices/);
      for (const bad of ["", "0", "x", "999"]) assert.match(verdict(bad), /^Enter/);
      assert.equal(verdict("8"), "free");
      assert.deepEqual(
        ["north ", "Pump 2", "", "South"].map((name) => Boolean(copy.nameProblem(name))),
        [true, true, true, false],
      );
    });

    it("gives the copy its own devices, tags, group and button", () => {
      const copy = copyOf(flows);
      assert.deepEqual(
        ["North.io", "meter", "North.lock"].map((id) => copy.changesOf(nodeIn(flows, id), answers("4", "5"))),
        [
          { bus: "bus", address: 4 },
          { bus: "bus", address: 5 },
          { stopTag: "stop", reach: "station", group: "pumps (South)" },
        ],
      );
      assert.deepEqual(copy.buttonsToConfine, [nodeIn(flows, "North.horn")]);
      assert.deepEqual(copyOf([...flows, ...office("stop"), button("Office")]).buttonsToConfine, []);
    });

    it("refuses a tab whose copy would have no modules of its own", () => {
      assert.equal(copyOf(flows).obstacle, undefined);
      assert.match(copyOf([...flows, ...office("stop")], "Office").obstacle.en, /no module node/);
      assert.match(copyOf([bus, ...subflow(1)], "Plant").obstacle.en, /inside subflows/);
      assert.match(copyOf(edited(flows, { "North.io": { address: "${AT}" } })).obstacle.en, /is a variable/);
    });
  });
});
