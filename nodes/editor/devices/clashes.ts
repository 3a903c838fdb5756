// Tells the user that a paste or an import brought other settings for a device, and offers those.
import { verbatim, type Text } from "../../../lib/base/text";
import { differences } from "../../../lib/flows/device-values";
import { sameValue, textOf, valueAt } from "../../../lib/flows/values";
import { keepingDeployLit } from "../history";
import { RED } from "../red";
import { warn } from "../warn";
import { Device } from "./device";
import { editing } from "./editor-flows";
import { changeSettings } from "./saving";
import type { Clash } from "./steps";

const MOST_SHOWN = 6;

const WORDS: Record<Clash["outcome"], { readonly what: Text; readonly choice?: Text }> = {
  kept: {
    what: {
      en: "What you added has other settings for these modules. The modules keep their own.",
      zh: "添加的内容对以下模块有不同的设置。这些模块仍保留原有设置。",
    },
    choice: { en: "Use the added settings", zh: "改用添加的设置" },
  },
  replaced: {
    what: { en: "The import replaced the settings of these modules.", zh: "导入替换了以下模块的设置。" },
    choice: { en: "Go back to the earlier settings", zh: "恢复原有设置" },
  },
  skipped: {
    what: {
      en: 'These modules have the settings that were here already. To get those of the file, undo, import it again, choose "View nodes", and tick "replace" for the config nodes.',
      zh: "以下模块使用的是此处已有的设置。如需使用文件中的设置，请撤销后重新导入，选择“查看节点”，并为配置节点勾选“替换”。",
    },
  },
  locked: {
    what: {
      en: "A locked flow that you added changes the settings of these modules. Unlock it and check them, or undo.",
      zh: "添加的已锁定流程改变了以下模块的设置。请解锁并检查，或撤销。",
    },
  },
};

/** The names of the points that only one list has, or that differ. */
function differingPoints(...lists: unknown[]): string {
  const [a = [], b = []] = lists.map((list): unknown[] => (Array.isArray(list) ? list : []));
  const missing = (from: unknown[], other: unknown[]): unknown[] =>
    from.filter((point) => !other.some((twin) => sameValue(point, twin)));
  const names = [...new Set([...missing(a, b), ...missing(b, a)].map((point) => textOf(valueAt(point, "name"))))];
  return names
    .slice(0, MOST_SHOWN)
    .concat(names.length > MOST_SHOWN ? "…" : [])
    .join(", ");
}

function describe({ device, outcome, other }: Clash): Text {
  const { name, settings } = device;
  if (outcome === "skipped") return verbatim(name);
  const paths = differences(settings, other);
  const points = differingPoints(settings.points, other.points);
  const list = (now: string, instead: string, blank: string, differ: string): string =>
    paths
      .slice(0, MOST_SHOWN)
      .map((path) => {
        if (path === "points") return `${differ}${points && ` (${points})`}`;
        const [here, there] = [settings, other].map((values) => textOf(valueAt(values, path)) || blank);
        return `${path.replace("channels.", "")} ${now} ${here}${instead} ${there}`;
      })
      .concat(paths.length > MOST_SHOWN ? "…" : [])
      .join("; ");
  return {
    en: `${name}: ${list("is", ", not", "blank", "the points differ")}`,
    zh: `${name}：${list("为", "，而非", "空", "点表不同")}`,
  };
}

function useOthers(clashes: readonly Clash[]): void {
  const dirty = RED.nodes.dirty();
  const events = editing((flows) => {
    for (const { device, other } of clashes) changeSettings(new Device(flows, device.model, device.place), other);
  });
  if (events.length > 0) RED.history.push(keepingDeployLit({ t: "multi", events, dirty }));
  RED.view.redraw(true);
}

export function announce(clashes: readonly Clash[]): void {
  for (const [outcome, { what, choice }] of Object.entries(WORDS)) {
    const found = clashes.filter((clash) => clash.outcome === outcome);
    if (found.length === 0) continue;
    warn([what, ...found.map(describe)], ...(choice ? [[choice, () => useOthers(found)] as const] : []));
  }
}
