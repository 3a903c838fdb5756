// The routes that only look. None opens a port or causes a frame.
import { wholeNumber } from "../../lib/base/fields";
import { languageOf, type Language } from "../../lib/base/text";
import type { PlantClient } from "../../lib/link/client";
import { withRestartHint } from "../runtime/restart-hint";
import { need, needPlace } from "./requests";
import { NotFound, type AddRoute, type Call } from "./route";

const AFTER = wholeNumber({ en: "The last line seen", zh: "已读取的最后一行" }, 0, Number.MAX_SAFE_INTEGER);

const languageIn = ({ query }: Call): Language => languageOf(typeof query.lang === "string" ? query.lang : undefined);

export function addLookRoutes(route: AddRoute, plant: () => PlantClient): void {
  route("get", "ports", async () => ({ ports: await plant().query("ports.list") }));

  route("get", "ports/names", () => plant().query("ports.names"));

  route("get", "buses", async (call) => {
    const language = languageIn(call);
    const buses = await plant().query("buses.list", language);
    return { buses: buses.map((bus) => withRestartHint(bus, plant(), language)) };
  });

  route("get", "trace", async (call) => {
    const { bus, after = 0 } = call.query;
    return {
      lines: await plant().query("bus.trace", typeof bus === "string" ? bus : "", languageIn(call), need(AFTER, after)),
    };
  });

  route("get", "buses/:bus/modules/:model/:address", async ({ params }) => {
    const snapshot = await plant().query("module.snapshot", String(params.bus), needPlace(params).module);
    if (snapshot) return snapshot;
    throw new NotFound({
      en: "No running flow uses this module, and you may only look at one that does.",
      zh: "运行中的流程未使用该模块，而您只能查看正在使用的模块。",
    });
  });
}
