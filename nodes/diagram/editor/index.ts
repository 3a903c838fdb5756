// The logic diagram, and what the blocks' panels show of the logic.
import { TITLE } from "../../../lib/diagram/words";
import { isTest } from "../../../lib/flows/tag-uses";
import { addStyles, extensions, say } from "../../editor";
import { EDITOR } from "../../stations/editor/red";
import { openDiagram } from "./open";
import styles from "./panel.css";
import { tagValue } from "./tag-value";
import { usedByRow } from "./used-by";

const ACTION = "rs485:show-logic-diagram";
const MENU_ITEM = "rs485-show-logic-diagram";

addStyles(styles);
// Beside the steps of a test, the running plant's values would be taken for the test's own.
extensions.besideTag.push((form, path, field) => !isTest(form.values) && tagValue(form, path, field));
extensions.blockRows.push(usedByRow);
EDITOR.actions.add(ACTION, () => openDiagram(), { label: say(TITLE) });
EDITOR.menu.addItem("red-ui-header-button-sidemenu", { id: MENU_ITEM, label: say(TITLE), onselect: ACTION });
// Node-RED adds at the end, under its version number.
$(`#${MENU_ITEM}`).parent().insertAfter($("#menu-item-export").parent());
