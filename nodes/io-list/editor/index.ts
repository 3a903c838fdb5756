// The I/O list: from a spreadsheet into the flows, and back out to documents.
import { addStyles, extensions, say, type Words } from "../../editor";
import { EDITOR } from "../../stations/editor/red";
import { exportList, EXPORT_TITLE, SHEET_TITLE, showSheet } from "./hand-over";
import { IMPORT_TITLE, importList } from "./import-list";
import { registersButton } from "./import-registers";
import styles from "./styles.css";

const MENU = "rs485-io-list";

const ACTIONS: readonly (readonly [name: string, title: Words, act: () => void])[] = [
  ["import-io-list", IMPORT_TITLE, importList],
  ["export-io-list", EXPORT_TITLE, exportList],
  ["show-cause-and-effect", SHEET_TITLE, () => void showSheet()],
];

addStyles(styles);
extensions.pointTools.push(registersButton);
for (const [name, title, act] of ACTIONS) EDITOR.actions.add(`rs485:${name}`, act, { label: say(title) });
EDITOR.menu.addItem("red-ui-header-button-sidemenu", {
  id: MENU,
  label: say({ en: "I/O list", zh: "I/O 点表" }),
  direction: "left",
  options: ACTIONS.map(([name, title]) => ({ id: `rs485-${name}`, label: say(title), onselect: `rs485:${name}` })),
});
// Node-RED adds at the end, under its version number.
$(`#${MENU}`).parent().insertAfter($("#menu-item-export").parent());
