import { sameValue } from "../../../lib/flows/values";
import { newNodeOf } from "../../../lib/tags/settings";
import { numbered, TEST, TEST_FIELDS } from "../../../lib/testing/settings";
import { addStyles, defineNode, el, heading, nameRow, row, say, textBox } from "../../editor";
import type { Content, Form } from "../../editor";
import { saveValues } from "../../editor/define-node";
import { EDITOR } from "../../stations/editor/red";
import { ALL_TESTS_TITLE, runAllTests } from "./all-tests";
import { testMarks, testProblems } from "./check";
import panelStyles from "./panel.css";
import resultStyles from "./results/results.css";
import { ruleList } from "./rules";
import { RunSection } from "./run-section";
import { stepList } from "./steps";
import { storedTest } from "./stored";

const { startAt } = TEST_FIELDS;

const RUN_ALL = "rs485:run-all-tests";
const MENU_ITEM = "rs485-run-all-tests";

const WORDS = {
  test: { en: "test", zh: "测试" },
  steps: { en: "Steps", zh: "步骤" },
  never: { en: "Never", zh: "禁止规则" },
  neverHint: {
    en: "The test fails if all conditions of a rule hold together, at any time.",
    zh: "任何时候，只要某条规则的全部条件同时满足，测试即不通过。",
  },
  startHint: {
    en: "The simulated date and time, for schedules and midnight.",
    zh: "仿真的日期和时间，用于时间表和跨午夜的情形。",
  },
};

function panel(form: Form): Content[] {
  form.root.classList.add("rs485-test-panel");
  return [
    ...new RunSection(form).elements,
    nameRow(form),
    heading(WORDS.steps),
    stepList(form),
    heading(WORDS.never),
    el("p", "rs485-hint", WORDS.neverHint),
    ruleList(form),
    row(
      form,
      { label: startAt.label, icon: "calendar", hint: WORDS.startHint },
      textBox(form, "startAt", startAt, startAt.leftOut),
    ),
  ];
}

/** A list that was not touched is saved as the flow had it. */
function save({ node, values }: Form): [] {
  const edited = Object.entries(storedTest(values)).filter(([key]) => !sameValue(node[key], values[key]));
  saveValues({ node, values: { ...values, ...Object.fromEntries(edited) } });
  return [];
}

defineNode({
  type: TEST.nodeType,
  paletteLabel: WORDS.test,
  defaults: newNodeOf(TEST_FIELDS),
  label: () => WORDS.test,
  check: testProblems,
  marks: testMarks,
  locate: numbered,
  panel,
  save,
});

addStyles(panelStyles);
addStyles(resultStyles);
EDITOR.actions.add(RUN_ALL, () => void runAllTests(), { label: say(ALL_TESTS_TITLE) });
EDITOR.menu.addItem("red-ui-header-button-sidemenu", { id: MENU_ITEM, label: say(ALL_TESTS_TITLE), onselect: RUN_ALL });
// Node-RED adds at the end, under its version number.
$(`#${MENU_ITEM}`).parent().insertAfter($("#menu-item-export").parent());
