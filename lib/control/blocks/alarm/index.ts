import type { BlockHost } from "../../engine/block";
import type { BlockFamily, BlockKind } from "../../engine/kind";
import { Alarm, type AlarmTypes } from "./alarm";
import { Horns } from "./horns";
import { listedAmong } from "./report";
import { readAlarmSettings } from "./settings";
import { STORED_ALARM } from "./stored";

function start(host: BlockHost): BlockFamily<AlarmTypes, Alarm> {
  const horns = new Horns(host);
  let all: readonly Alarm[] = [];
  return {
    create: (id, settings) => new Alarm(id, host, () => all, settings),
    release: (alarms, claims) => horns.release(alarms, claims),
    connect: (alarms, claims) => horns.connect((all = alarms), claims),
    list: listedAmong,
  };
}

export const ALARM: BlockKind<AlarmTypes> = {
  name: "alarm",
  nodeType: "io-alarm",
  stored: STORED_ALARM,
  readSettings: readAlarmSettings,
  start,
};
