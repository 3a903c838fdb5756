// Runs `io-test` nodes in this process, and builds small stations for them.
import { runJob } from "../../lib/test-run/job";
import { Test } from "../../lib/test-run/test";
import { TestFlows } from "../../lib/test-run/test-flows";
import { nodeHost } from "../../nodes/io-test/run/host";

export const HOUR = 3_600_000;

/** @param options `now` stands in for real time, which otherwise stands still */
export async function resultsOf(flows, { search, only, ...options }: Record<string, never> | object = {}) {
  const results = [];
  await runJob(
    { flows, search, only },
    { host: nodeHost("en"), now: () => 0, ...options },
    { counted: () => undefined, ended: (result) => results.push(result) },
  );
  return results;
}

/** Those that have `never` rules, read and ready to run. */
export function testsWithRules(nodes) {
  const host = nodeHost("en");
  const flows = new TestFlows(nodes, host.types);
  return flows.deployed.placements
    .filter(({ node }) => node.type === "io-test")
    .map((at) => new Test(at, flows, host))
    .filter(({ settings }) => settings.never.length > 0);
}

export const set = (tag, value) => ({ do: "set", tag, value });
export const send = (tag, msg) => ({ do: "send", tag, msg });
export const wait = (ms) => ({ do: "wait", ms });
export const on = (tag, more = {}) => ({ do: "expect", tag, test: "true", ...more });
export const off = (tag, more = {}) => ({ do: "expect", tag, test: "false", ...more });

const named = (names) => Object.fromEntries(Object.entries(names).map(([id, name]) => [id, { name }]));

/**
 * A tab with an S7244 and an M1507 on a real port, and these nodes.
 * @param channels more settings, by terminal: those of the S7244's DI1 to DO4, and of the M1507's AI0 and DO0
 */
export function station(nodes, { watchdogMs, ...channels }: Record<string, unknown> = {}) {
  const panel = named({ DI1: "want", DI2: "permit", DI3: "feedback", DI4: "button", DO1: "motor", DO2: "fan" });
  const tank = { AI0: { name: "level", min: 0, max: 5, unit: "m" }, DO0: { name: "valve" } };
  if (watchdogMs) for (const id of ["DO0", "DO1", "DO2", "DO3"]) tank[id] = { ...tank[id], onTimeout: "off" };
  for (const [id, more] of Object.entries(channels)) Object.assign((tank[id] ?? panel[id]) as object, more);
  const modules = [
    { id: "panel", type: "s7244-io", bus: "bus", address: 1, pollMs: 200, channels: panel },
    { id: "tank", type: "m1507-aio", bus: "bus", address: 2, pollMs: 200, channels: tank, watchdogMs },
  ];
  return [
    { id: "tab", type: "tab", label: "Site" },
    { id: "bus", type: "rs485-bus", port: "/dev/no-such-port" },
    ...[...modules, ...nodes].map((node, index) => ({ id: node.name ?? `node ${index}`, z: "tab", ...node })),
  ];
}

export const pump = (more = {}) => ({
  type: "io-interlock",
  name: "Pump",
  output: "motor",
  demandTag: "want",
  ...more,
});

export const testNode = (steps, more = {}) => ({ id: "test", type: "io-test", steps, ...more });

/** The verdict, with all that was said, for the message of an assertion. */
export const told = ({ verdict, failure, problems, search }) =>
  [
    verdict,
    ...[failure?.text, ...(failure?.why ?? []), ...problems, ...(search?.found?.lines ?? [])].map((text) => text?.en),
  ]
    .filter(Boolean)
    .join("\n");
