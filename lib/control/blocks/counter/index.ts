import type { BlockKind } from "../../engine/kind";
import { Counter, type CounterTypes } from "./counter";
import { readCounterSettings } from "./settings";
import { STORED_COUNTER } from "./stored";

export const COUNTER: BlockKind<CounterTypes> = {
  name: "counter",
  nodeType: "io-counter",
  stored: STORED_COUNTER,
  readSettings: readCounterSettings,
  start: (host) => ({ create: (id, settings) => new Counter(id, host, settings) }),
};
