import type { BlockHost } from "../../engine/block";
import type { BlockFamily } from "../../engine/kind";
import { Alarm, type AlarmTypes } from "./alarm";
import { Horns } from "./horns";
import { listedAmong } from "./report";

export function startAlarm(host: BlockHost): BlockFamily<AlarmTypes, Alarm> {
  const horns = new Horns(host);
  let all: readonly Alarm[] = [];
  return {
    create: (id, settings) => new Alarm(id, host, () => all, settings),
    release: (alarms, claims) => horns.release(alarms, claims),
    connect: (alarms, claims) => horns.connect((all = alarms), claims),
    list: listedAmong,
  };
}
