// Standing alarms, interlocks and the values of other blocks, for the sidebar.
import { words } from "../../lib/base/fields";
import type { AlarmTypes } from "../../lib/control/blocks/alarm/alarm";
import { noSuchAlarm } from "../../lib/control/blocks/alarm/report";
import { DECLARATIONS } from "../../lib/control/blocks/declarations";
import type { InterlockTypes } from "../../lib/control/blocks/interlock/interlock";
import type { BlocksApi } from "../../lib/plant/blocks-api";
import { need } from "./requests";
import { NotFound, type AddRoute } from "./route";

const ALARM = words({ en: "Alarm", zh: "报警" }, 1000);
const BLOCK = words({ en: "Node id", zh: "节点 id" }, 1000);
const RESETTABLE = DECLARATIONS.filter(({ commands }) => commands.some((command) => command === "reset"));

export function addControlRoutes(look: AddRoute, write: AddRoute, blocks: () => BlocksApi): void {
  look("get", "control", () => ({
    alarms: blocks().list<AlarmTypes>("alarm"),
    interlocks: blocks().list<InterlockTypes>("interlock"),
    blocks: blocks().values(),
    clockDoubt: blocks().clockDoubt(),
  }));

  write("post", "clock/accept", ({ user }) => {
    blocks().acceptClock(user);
    return {};
  });

  write("post", "alarms/:alarm/acknowledge", async ({ params, user }) => {
    const meant = need(ALARM, params.alarm);
    const [id, ...others] = blocks().find("alarm", meant);
    if (id === undefined || others.length > 0) throw noSuchAlarm(meant, id !== undefined);
    await blocks().command<AlarmTypes>(id, { ack: true }, { by: user });
    return {};
  });

  write("post", "blocks/:id/reset", async ({ params, user }) => {
    const id = need(BLOCK, params.id);
    if (!RESETTABLE.some(({ name }) => blocks().find(name, id).includes(id))) {
      throw new NotFound({
        en: "No running alarm or interlock has this id. Reload the list.",
        zh: "没有使用该 id 的报警或联锁在运行。请刷新列表。",
      });
    }
    await blocks().command<AlarmTypes | InterlockTypes>(id, { reset: true }, { by: user });
    return {};
  });
}
