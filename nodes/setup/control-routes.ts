// Standing alarms, interlocks and the values of other blocks, for the sidebar and a setpoint's panel.
import { anyNumber, flag, words, type Field } from "../../lib/base/fields";
import { joinTexts, type Text } from "../../lib/base/text";
import type { AlarmTypes } from "../../lib/control/blocks/alarm/alarm";
import { listedAmong, noSuchAlarm } from "../../lib/control/blocks/alarm/report";
import { DECLARATIONS } from "../../lib/control/blocks/declarations";
import type { InterlockTypes } from "../../lib/control/blocks/interlock/interlock";
import { SEQUENCE } from "../../lib/control/blocks/sequence/declaration";
import type { SequenceTypes } from "../../lib/control/blocks/sequence/sequence";
import type { TagTypes } from "../../lib/control/blocks/tag/message-tag";
import { allows, rangeText, type Range } from "../../lib/control/blocks/tag/settings";
import { isValueReport } from "../../lib/control/engine/value-report";
import type { PlantClient } from "../../lib/link/client";
import type { TagValue } from "../../lib/tags/reading";
import { typedNumber } from "../../lib/table/typed-number";
import { need } from "./requests";
import { NotFound, type AddRoute } from "./route";

const ALARM = words({ en: "Alarm", zh: "报警" }, 1000);
const BLOCK = words({ en: "Node id", zh: "节点 id" }, 1000);
const RESETTABLE = DECLARATIONS.filter(({ commands }) => commands.some((command) => command === "reset"));

/** The kinds of block that take each command from here. */
const BUTTONS = { reset: RESETTABLE, start: [SEQUENCE], stop: [SEQUENCE] };

function noSuchBlock(kinds: readonly { readonly words: Text }[]): Text {
  const names = kinds.map(({ words }) => words);
  return {
    en: `No running ${joinTexts(names, " or ").en} has this id. Reload the list.`,
    zh: `没有使用该 id 的${joinTexts(names, "或").zh}在运行。请刷新列表。`,
  };
}

function valueWithin(range: Range): Field<TagValue> {
  const label = { en: "The value", zh: "数值" };
  const field: Field<TagValue> = range.kind === "number" ? anyNumber(label) : flag(label);
  return {
    label,
    expects: rangeText(range),
    parse(given): TagValue | undefined {
      const value = field.parse(given);
      return value !== undefined && allows(range, value) ? value : undefined;
    },
  };
}

export function addControlRoutes(look: AddRoute, write: AddRoute, plant: () => PlantClient, wall: () => number): void {
  look("get", "control", async () => {
    const clockDoubt = await plant().query("clock.doubt");
    const { mirror } = plant();
    return {
      alarms: listedAmong(mirror.reports<AlarmTypes>("alarm")),
      interlocks: mirror.reports<InterlockTypes>("interlock"),
      blocks: mirror.reports().filter(isValueReport),
      now: wall(),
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

  for (const [command, kinds] of Object.entries(BUTTONS)) {
    write("post", `blocks/:id/${command}`, async ({ params, user }) => {
      const id = need(BLOCK, params.id);
      const reports = kinds.flatMap(({ name }) =>
        plant().mirror.reports<AlarmTypes | InterlockTypes | SequenceTypes>(name),
      );
      if (!reports.some((report) => report.id === id)) throw new NotFound(noSuchBlock(kinds));
      await plant().command("block.command", id, { [command]: true }, { by: user });
      return {};
    });
  }

  write("post", "blocks/:id/value", async ({ params, body, user }) => {
    const id = need(BLOCK, params.id);
    const tags = plant().mirror.reports<TagTypes>("tag");
    const setpoint = tags.find((report) => report.id === id)?.setpoint;
    if (!setpoint) {
      throw new NotFound({
        en: "No running setpoint has this id. Deploy it first.",
        zh: "没有使用该 id 的设定值在运行。请先部署。",
      });
    }
    const typed = setpoint.kind === "number" ? typedNumber(body.value) : undefined;
    const value = need(valueWithin(setpoint), typed ?? body.value);
    await plant().command("block.command", id, { value }, { by: user });
    return {};
  });
}
