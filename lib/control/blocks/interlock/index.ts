import type { BlockHost } from "../../engine/block";
import type { BlockFamily } from "../../engine/kind";
import { clashOf } from "../../engine/relay-clash";
import { Groups } from "./group";
import { Interlock, type InterlockTypes } from "./interlock";

export function startInterlock(host: BlockHost): BlockFamily<InterlockTypes, Interlock> {
  const groups = new Groups(host);
  return {
    create: (id, settings) => new Interlock(id, host, settings),
    release: (interlocks) => interlocks.forEach((interlock) => interlock.releaseRelays()),
    connect(interlocks, claims): [] {
      for (const interlock of interlocks) interlock.takeRelays(clashOf(interlock, interlock.outputs, claims));
      groups.form(interlocks);
      return [];
    },
  };
}
