// What goes to the customer: the I/O list and the cause-and-effect sheet, of the flows as the editor has them.
import { joinTexts, languageOf } from "../../../lib/base/text";
import { isTest } from "../../../lib/flows/tag-uses";
import { listCsv, listOf } from "../../../lib/io-list/export";
import { el, RED, say } from "../../editor";
import { download } from "../../setup/editor/files";
import { showNotice } from "../../stations/editor/notice";
import { footButton, showDialog } from "./dialog";
import { plainFlows } from "./red";
import { testForSheet, type TestsForSheet } from "./sheet-tests";

export const EXPORT_TITLE = { en: "Export I/O list", zh: "导出 I/O 点表" };
export const SHEET_TITLE = { en: "Cause-and-effect sheet", zh: "因果表" };

const NO_POINTS = {
  en: "The flows have no points to list. Add a module's node, and name its channels.",
  zh: "流程中没有可列出的点。请添加模块节点并为其通道命名。",
};

const NOT_LOADED = {
  en: "The sheet could not be loaded. Check that Node-RED is running, and reload the editor.",
  zh: "无法加载因果表。请确认 Node-RED 正在运行，然后重新加载编辑器。",
};

const NOT_DEPLOYED = { en: "It includes changes that are not deployed yet.", zh: "其中包含尚未部署的更改。" };

export function exportList(): void {
  const { rows, notes } = listOf(plainFlows(), languageOf(RED.i18n.lang()));
  if (rows.length < 2) return showNotice([NO_POINTS, ...notes]);
  download("io-list.csv", new Blob([listCsv(rows)], { type: "text/csv" }));
  showNotice(notes);
}

function showPage(page: string, remark: TestsForSheet["remark"]): void {
  const frame = Object.assign(el("iframe"), { title: say(SHEET_TITLE), srcdoc: page });
  // It may be printed, and may run no script.
  frame.sandbox.add("allow-same-origin", "allow-modals");
  const save = (): void => download("cause-and-effect.html", new Blob([page], { type: "text/html" }));
  const remarks = [...(RED.nodes.dirty() ? [NOT_DEPLOYED] : []), ...(remark ? [remark] : [])];
  const dialog = showDialog(
    SHEET_TITLE,
    [frame],
    [
      el("div", "rs485-verdict", joinTexts(remarks)),
      footButton("close", { en: "Close", zh: "关闭" }, () => dialog.close()),
      footButton("save", { en: "Save", zh: "保存" }, save),
      footButton("print", { en: "Print", zh: "打印" }, () => frame.contentWindow?.print(), true),
    ],
  );
}

export async function showSheet(): Promise<void> {
  const flows = plainFlows();
  // It brings the diagram's layout library, which the editor should not load before it is needed.
  const sheets = await import("../../../lib/cause-and-effect").catch(() => showNotice([NOT_LOADED]));
  if (!sheets) return;
  const tests: TestsForSheet | undefined = flows.some(isTest)
    ? await testForSheet(flows, SHEET_TITLE)
    : { results: [] };
  if (!tests) return;
  const sheet = sheets.sheetOf(flows, { results: tests.results });
  showPage(sheets.sheetPage(sheet, languageOf(RED.i18n.lang())), tests.remark);
}
