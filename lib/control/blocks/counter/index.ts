import type { BlockHost } from "../../engine/block";
import type { BlockFamily } from "../../engine/kind";
import { Counter, type CounterTypes } from "./counter";

export function startCounter(host: BlockHost): BlockFamily<CounterTypes> {
  return { create: (id, settings) => new Counter(id, host, settings) };
}
