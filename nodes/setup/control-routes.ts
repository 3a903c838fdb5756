// Standing alarms, interlocks and the values of other blocks, for the sidebar.
import { words } from "../../lib/base/fields";
import type { AlarmTypes } from "../../lib/control/blocks/alarm/alarm";
import { listedAmong, noSuchAlarm } from "../../lib/control/blocks/alarm/report";
import { DECLARATIONS } from "../../lib/control/blocks/declarations";
import type { InterlockTypes } from "../../lib/control/blocks/interlock/interlock";
import { isValueReport } from "../../lib/control/engine/value-report";
import type { PlantClient } from "../../lib/link/client";
import { need } from "./requests";
import { NotFound, type AddRoute } from "./route";

const ALARM = words({ en: "Alarm", zh: "报警" }, 1000);
const BLOCK = words({ en: "Node id", zh: "节点 id" }, 1000);
const RESETTABLE = DECLARATIONS.filter(({ commands }) => commands.some((command) => command === "reset"));

export function addControlRoutes(look: AddRoute, write: AddRoute, plant: () => PlantClient): void {
  look("get", "control", async () => {
    const clockDoubt = await plant().query("clock.doubt");
    const { mirror } = plant();
    return {
      alarms: listedAmong(mirror.reports<AlarmTypes>("alarm")),
      interlocks: mirror.reports<InterlockTypes>("interlock"),
      blocks: mirror.reports().filter(isValueReport),
      clockDoubt,
    };
  });

  write("post", "clock/accept", ({ user }) => plant().command("clock.accept", user));

  write("post", "alarms/:alarm/acknowledge", async ({ params, user }) => {
    const meant = need(ALARM, params.alarm);
    const [id, ...others] = await plant().query("block.find", "alarm", meant);
    if (id === undefined || others.length > 0) throw noSuchAlarm(meant, id !== undefined);
    await plant().command("block.command", id, { ack: true }, { by: user });
    return {};
  });

  write("post", "blocks/:id/reset", async ({ params, user }) => {
    const id = need(BLOCK, params.id);
    const resettable = RESETTABLE.flatMap(({ name }) => plant().mirror.reports<AlarmTypes | InterlockTypes>(name));
    if (!resettable.some((report) => report.id === id)) {
      throw new NotFound({
        en: "No running alarm or interlock has this id. Reload the list.",
        zh: "没有使用该 id 的报警或联锁在运行。请刷新列表。",
      });
    }
    await plant().command("block.command", id, { reset: true }, { by: user });
    return {};
  });
}
