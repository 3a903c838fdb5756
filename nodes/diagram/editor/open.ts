// Opens the diagram. Its code, with the layout library, is loaded only then.
import { TITLE } from "../../../lib/diagram/words";
import { button, icon } from "../../editor";
import { showNotice } from "../../stations/editor/notice";

const NOT_LOADED = {
  en: "The logic diagram could not be loaded. Check that Node-RED is running, and reload the editor.",
  zh: "无法加载逻辑图。请确认 Node-RED 正在运行，然后重新加载编辑器。",
};

/** @param nodeId a block to choose */
export function openDiagram(nodeId?: string): void {
  void import("./dialog").then(
    ({ showDiagram }) => showDiagram(nodeId),
    () => showNotice([NOT_LOADED]),
  );
}

export function diagramButton(nodeId?: string): HTMLElement {
  const element = button([icon("sitemap"), " ", TITLE], () => openDiagram(nodeId));
  element.dataset.action = "diagram";
  return element;
}
