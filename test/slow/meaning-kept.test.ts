// No import, rename or delete makes a block rest on a terminal with another meaning, unless the block is marked.
// The judge knows each row's purpose from the edit that made it, and reads Invert and spans from the stored flows.
import assert from "node:assert/strict";
import fc from "fast-check";
import { deployed } from "../../lib/flows";
import { mergePoints } from "../../lib/io-list/merge-points";
import { editorNames } from "../support/editor-names";
import { seeded } from "../support/effort";
import { importList, settingsAt, withSettings } from "../support/list-import";

const ADDRESSES = { North: { module: 4, meter: 9 }, South: { module: 5, meter: 10 } };

/** Rows of one kind can change places. Both stations have them all, so a lost name can fall to the other's. */
const KINDS = [
  { device: "module", DI0: "overload", DI1: "float", DI2: "float 2", DI3: "" },
  { device: "module", DO0: "pump", DO1: "fan" },
  { device: "module", AI0: "level", AI1: "pressure" },
  { device: "meter", "input 0": "volts", "input 1": "amps" },
];
const TEXTS = { float: "Tank full", "float 2": "Tank empty", volts: "Mains", amps: "Motor" };
const ROWS = KINDS.flatMap(({ device, ...names }, kind) =>
  Object.entries(names).map(([terminal, name]) => ({
    device,
    kind,
    terminal,
    name,
    purpose: name,
    text: TEXTS[name] ?? "",
    ...(terminal.startsWith("AI") && { unit: "m", min: 0, max: 5 }),
    ...(name === "overload" && { invert: true, alarm: "true" }),
  })),
);

const repurposed = (row, name: string) => Object.assign(row, { name, purpose: name });

/** Each changes a row, or two of one kind. */
const EDITS = {
  number: (row) => row.name && !row.name.endsWith(" P1") && (row.name += " P1"),
  reword: (row) => row.name && !row.text && (row.text = `Checked at ${row.terminal} on site`),
  rename: (row) => repurposed(row, `door ${row.terminal}`),
  negate: (row) => repurposed(row, `not ${row.name || "open"}`),
  spare: (row) => repurposed(row, `Spare ${row.terminal}`),
  spareText: (row) => (row.text = "Spare"),
  clear: (row) => row.device === "module" && repurposed(row, ""),
  drop: (row) => (row.dropped = true),
  sense(row) {
    if (row.terminal.startsWith("DI")) row.invert = !row.invert;
    if (row.terminal.startsWith("AI")) row.max += 5;
    if (row.device === "meter") row.scale = 0.1;
  },
  unit: (row) => row.unit && (row.unit = "ft"),
  swapNames(row, other) {
    const { name, purpose } = row;
    Object.assign(row, { name: other.name, purpose: other.purpose });
    Object.assign(other, { name, purpose });
  },
  /** Either of the two could be the old one. */
  split(row, other) {
    const { name, purpose } = row;
    if (!name) return;
    repurposed(row, `${name} P2`);
    Object.assign(other, { name: `${name} P1`, purpose });
  },
  /** The names stay, as those of a terminal strip do. */
  swapTexts(row, other) {
    const { text, purpose } = row;
    if (text === other.text) return;
    Object.assign(row, { text: other.text, purpose: other.purpose });
    Object.assign(other, { text, purpose });
  },
  swapRows(row, other) {
    const { terminal } = row;
    row.terminal = other.terminal;
    other.terminal = terminal;
  },
  takeOver(row, other) {
    row.dropped = true;
    EDITS.swapRows(row, other);
  },
  moveRegister: (row) => row.device === "meter" && (row.terminal = `input ${Number(row.terminal.slice(6)) + 10}`),
};

/** Only the words of the two rows show these, so any other edit of either row could hide them from every reader. */
const ALONE = ["split", "swapTexts"];

function revised(edits) {
  const rows = structuredClone(ROWS);
  const edited = new Set();
  const closed = new Set();
  for (const { edit, first, second } of edits) {
    const row = rows[first % rows.length];
    const others = rows.filter((other) => other !== row && other.kind === row.kind);
    const pair = [row, others[second % others.length]];
    const isAlone = ALONE.includes(edit);
    if (pair.some((one) => (isAlone ? edited : closed).has(one))) continue;
    EDITS[edit](...pair);
    for (const one of pair) edited.add(one);
    if (isAlone) for (const one of pair) closed.add(one);
  }
  return rows.filter(({ dropped }) => !dropped);
}

const SETTINGS = ["name", "text", "invert", "unit", "min", "max", "scale"];

function listOf(rows, station: string): string[] {
  return rows.map((row) => {
    const place = [station, row.device === "module" ? "M1507" : "Modbus device", ADDRESSES[station][row.device]];
    return [...place, row.terminal, ...SETTINGS.map((key) => row[key] ?? ""), row.alarm ?? ""].join(",");
  });
}

const csv = (lines: string[]): string => [`station,model,address,terminal,${SETTINGS},alarm`, ...lines].join("\n");

const BUS = { id: "bus", type: "rs485-bus" };
const SITE = importList(csv([...listOf(ROWS, "North"), ...listOf(ROWS, "South")]), [BUS], { bus: "bus" }).flows;
const NORTH = SITE.find(({ label }) => label === "North").id;

/** An interlock for each way to name each point: as its relay, in a condition, or through its alarm. */
function interlocks(reach: string) {
  return ROWS.flatMap((row) => {
    const byTerminal = row.device === "module" ? `M1507 #4/${row.terminal}` : `Modbus device #9/${row.name}`;
    const names = [row.name, row.name && `North/${row.name}`, byTerminal, row.alarm && `${row.name} alarm`];
    return names.filter(Boolean).map((tag) => {
      const use = row.terminal.startsWith("DO") ? { output: tag } : { conditions: [{ tag }] };
      return { id: `on ${tag}`, name: `on ${tag}`, type: "io-interlock", z: NORTH, reach, ...use };
    });
  });
}

const given = (row) => Object.fromEntries(SETTINGS.flatMap((key) => (row[key] ? [[key, row[key]]] : [])));

const pointsOf = (rows) =>
  rows
    .filter(({ device }) => device === "meter")
    .map((row) => ({ ...given(row), table: "input", register: Number(row.terminal.slice(6)) }));

function withRows(flows, rows, points) {
  const own = rows.filter(({ device }) => device === "module");
  const channels = Object.fromEntries(own.map((row) => [row.terminal, { ...given(row), min: row.min }]));
  return withSettings(withSettings(flows, 4, { channels }), 9, { points });
}

const tagOf = (lock): string => lock.output ?? lock.conditions[0].tag;

/** What each interlock rests on, by its id; undefined where a name on the way finds nothing. */
function restingOn(flows, rows): Map<string, string | undefined> {
  const plant = deployed(flows);
  function meaningOf(name: string, scope) {
    const [tag, rival] = plant.find(name, scope);
    if (!tag || rival) return undefined;
    if (tag.type === "io-alarm") return meaningOf(tag.node.source, tag.scope);
    const { address, nodes } = tag.device;
    const point = settingsAt(flows, address).points?.find((other) => other.name === tag.channel.id);
    const terminal = point ? `input ${point.register}` : tag.channel.id;
    const held = [settingsAt(flows, address), ...nodes.map(({ node }) => node)].map(
      ({ channels }) => channels?.[terminal],
    );
    const { invert, unit, max, scale } = point ?? Object.assign({}, ...held);
    const row = rows.find((other) => other.terminal === terminal);
    const purpose = row?.text === "Spare" ? "spare" : (row?.purpose ?? "");
    return [address, terminal, purpose, Boolean(invert), unit, max, scale].join("|");
  }
  const locks = plant.blocks.filter(({ type }) => type === "io-interlock");
  return new Map(locks.map(({ id, node, scope }) => [id, meaningOf(tagOf(node), scope)]));
}

const edit = fc.record({ edit: fc.constantFrom(...Object.keys(EDITS)), first: fc.nat(99), second: fc.nat(5) });
const revisions = fc.array(fc.array(edit, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 2 });
const reach = fc.constantFrom("station", "plant");

const HONEST = ["number", "reword"];

const of = (edit: string, name: string, second = 0) => ({
  edit,
  first: ROWS.findIndex((row) => row.name === name),
  second,
});

/** Cases that a short run could miss. */
const EXAMPLES = [
  [[of("drop", "overload"), of("spareText", "pump"), of("unit", "level"), of("moveRegister", "volts")]],
  [[of("number", "overload"), of("number", "pump"), of("number", "volts")]],
  [[of("sense", "overload"), of("sense", "level"), of("sense", "amps"), of("takeOver", "float", 1)]],
  [[of("clear", "float")], [of("swapNames", "float"), of("swapRows", "pump")]],
  [[of("drop", "float")], [of("swapNames", "float")]],
  [[of("split", "overload", 2), of("split", "pump"), of("split", "level")]],
  [[of("swapTexts", "float", 1), of("swapTexts", "volts")]],
  [[of("swapTexts", "overload")]],
].map((example) => [example, "station"]);

describe("a block's meaning", () => {
  const editor = editorNames();

  const isDistinct = (rows): boolean =>
    ["name", "terminal"].every((key) => {
      const values = rows.map((row) => row[key]).filter(Boolean);
      return new Set(values).size === values.length;
    });

  /** Each brings the flows from one state of the rows to the next, and gives the nodes that the user is told of. */
  const WAYS = {
    "an import": (flows, rows) => {
      const result = importList(csv(listOf(rows, "North")), flows, { bus: "bus", removeMissing: true });
      assert.equal(result.refused, "");
      const cautions = result.said("caution").join();
      return { flows: result.flows, told: flows.map(({ id }) => id).filter((id) => cautions.includes(`"${id}"`)) };
    },
    "the panels": (flows, rows) => editor.complete(flows, withRows(flows, rows, pointsOf(rows))),
    "a register table": (flows, rows, earlier) => {
      const { points, missing } = mergePoints(pointsOf(earlier), pointsOf(rows), SETTINGS);
      const kept = points.filter((point) => !missing.includes(point));
      return editor.complete(flows, withRows(flows, rows, kept));
    },
    // A second node holds the Invert and the spans, as in a flow of release 0.1.0.
    "a deleted node": (flows, rows, earlier) => {
      const own = earlier.filter(({ device }) => device === "module");
      const channels = Object.fromEntries(own.map((row) => [row.terminal, { ...given(row), name: "", min: row.min }]));
      const holder = { id: "holder", type: "m1507-aio", z: NORTH, bus: "bus", address: 4, channels };
      const bare = (all) => all.map(({ device, terminal, name, text }) => ({ device, terminal, name, text }));
      const before = [...withRows(flows, bare(earlier), pointsOf(earlier)), holder];
      return editor.complete(before, withRows(flows, bare(rows), pointsOf(rows)));
    },
  };

  const meant = restingOn([...SITE, ...interlocks("station")], ROWS);

  /** Counts the interlocks that followed, and those that were marked. */
  function check(way: string, revisions, reach: string, counts): void {
    const states = [ROWS, ...revisions.map((_, at) => revised(revisions.slice(0, at + 1).flat()))];
    fc.pre(states.every(isDistinct));
    const before = [...SITE, ...interlocks(reach)];
    const told = [];
    let flows = before;
    for (let at = 1; at < states.length; at++) {
      const result = WAYS[way](flows, states[at], states[at - 1]);
      flows = result.flows;
      told.push(...result.told);
    }
    const marked = editor.marked(flows);
    const isHonest = way !== "a deleted node" && revisions.flat().every(({ edit }) => HONEST.includes(edit));
    const tagIn = (nodes, id: string): string => tagOf(nodes.find((node) => node.id === id));
    for (const [id, now] of restingOn(flows, states.at(-1))) {
      const tag = tagIn(flows, id);
      if (now !== undefined) {
        assert.equal(now, meant.get(id), `${id} rests on "${tag}"`);
        if (tag !== tagIn(before, id)) counts.followed++;
        continue;
      }
      assert.ok(!isHonest, `${id} did not follow an honest rename`);
      // An interlock on a broken alarm is broken by it, and the mark is on the alarm.
      const culprit = flows.find(({ name, z }) => z === NORTH && name === tag)?.id ?? id;
      assert.ok(marked.includes(culprit) && told.includes(culprit), `${id} is broken, and nobody is told`);
      counts.marked++;
    }
  }

  for (const way of Object.keys(WAYS)) {
    it(`is kept through ${way}, or else the block is marked`, () => {
      const counts = { followed: 0, marked: 0 };
      const property = fc.property(revisions, reach, (revisions, reach) => check(way, revisions, reach, counts));
      fc.assert(property, { ...seeded(EXAMPLES.length + 20), examples: EXAMPLES });
      assert.ok(counts.followed >= 5 && counts.marked >= 50, JSON.stringify(counts));
    });
  }
});
