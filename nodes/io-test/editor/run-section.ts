// Runs a test from its panel, with the values that are not saved yet, and shows how it went.
import type { Text } from "../../../lib/base/text";
import type { Job, TestResult } from "../../../lib/testing/result";
import { el, say, type Form } from "../../editor";
import { rowsOf } from "../../editor/conditions";
import { CANCEL, footButton } from "../../io-list/editor/dialog";
import { plainFlows } from "../../io-list/editor/red";
import { mayWrite } from "../../setup/editor/api";
import { action, bar, Note, setText } from "../../setup/editor/parts";
import { foundStepsOffers } from "./found-steps";
import { takeResults } from "./open-test";
import { resultView } from "./results/result-view";
import { CANCELLED } from "./results/summary";
import { storedTest } from "./stored";
import { TestRun } from "./test-run";

const SEARCH_SECONDS = 10;

const RUN = { name: "run", icon: "play", label: { en: "Run", zh: "运行" } };
const SEARCH = { name: "search", icon: "search", label: { en: "Search", zh: "搜索" } };

const WORDS = {
  idle: {
    en: "It runs on a simulated copy of the flows, and needs no deploy.",
    zh: "测试在流程的仿真副本上运行，无需部署。",
  },
  running: { en: "Running…", zh: "正在运行…" },
  searching: {
    en: `Trying random steps against the rules for ${SEARCH_SECONDS} s…`,
    zh: `正在用随机步骤检验规则，历时 ${SEARCH_SECONDS} 秒…`,
  },
  outdated: {
    en: "The test has changed since this result. Run it again.",
    zh: "得出该结果后测试已被修改。请重新运行。",
  },
  searchTitle: {
    en: "Tries random inputs, commands and faults, to break a never rule.",
    zh: "尝试随机的输入、命令和故障，看能否违反禁止规则。",
  },
  needsRule: { en: "A search needs a never rule.", zh: "搜索需要至少一条禁止规则。" },
};

/** The rows that a result blames. The steps that a search has found are not the panel's. */
function failedRows({ failure, search }: TestResult): string[] {
  const rule = (failure ?? search?.found?.failure)?.rule;
  return [...(failure?.step ? [`steps.${failure.step - 1}`] : []), ...(rule ? [`never.${rule - 1}`] : [])];
}

export class RunSection {
  readonly elements: readonly HTMLElement[];
  private readonly note = new Note();
  private readonly state = el("div", "rs485-hint");
  private readonly view = el("div", "rs485-results");
  private readonly runButton = action(RUN, this.note, () => this.start());
  private readonly searchButton = action(SEARCH, this.note, () => this.start({ seconds: SEARCH_SECONDS }));
  private readonly cancelButton = footButton("cancel-run", CANCEL, () => this.running?.run.cancel());
  private running: { readonly run: TestRun; readonly words: Text } | undefined;
  private results: readonly TestResult[] = [];
  /** The test as it was when it gave the results. */
  private tested = "";

  constructor(private readonly form: Form) {
    const buttons = bar(this.runButton, this.searchButton, this.cancelButton, this.state);
    buttons.classList.add("rs485-run-bar");
    this.state.role = "status";
    this.elements = [buttons, this.note.element, this.view];
    this.show(takeResults(form.node.id), this.fingerprint());
    form.changed.on(() => this.update());
    form.closed.on(() => this.running?.run.cancel());
  }

  private fingerprint(): string {
    return JSON.stringify(storedTest(this.form.values));
  }

  /** A disabled test runs too, since its own button was pressed. */
  private job(search: Job["search"]): Job {
    const { node, values } = this.form;
    const edited = { ...storedTest(values), name: values.name, d: undefined };
    const flows = plainFlows().map((one) => (one.id === node.id ? { ...one, ...edited } : one));
    return { flows, only: [node.id], search };
  }

  private async start(search?: Job["search"]): Promise<void> {
    const tested = this.fingerprint();
    const run = new TestRun(this.job(search));
    this.running = { run, words: search ? WORDS.searching : WORDS.running };
    this.show([], tested);
    const { results, fault, cancelled } = await run.outcome;
    this.running = undefined;
    this.show(results, tested);
    if (fault) this.note.show(fault.text, "error");
    else if (cancelled) this.note.show(CANCELLED);
    this.form.root.scrollIntoView({ block: "start" });
  }

  private show(results: readonly TestResult[], tested: string): void {
    this.results = results;
    this.tested = tested;
    const views = results.map((result) => {
      const { station, search } = result;
      const instance = station.tab !== undefined && el("span", "", station.name);
      return resultView(result, instance, search?.found && foundStepsOffers(this.form, search.found.steps));
    });
    this.view.replaceChildren(...views);
    this.update();
  }

  private update(): void {
    const { form, running, results } = this;
    const hasRules = rowsOf(form.values, "never").length > 0;
    const isOutdated = results.length > 0 && this.fingerprint() !== this.tested;
    const mayStart = mayWrite() && !running;
    this.runButton.disabled = !mayStart;
    this.searchButton.disabled = !mayStart || !hasRules;
    if (mayWrite()) this.searchButton.title = say(hasRules ? WORDS.searchTitle : WORDS.needsRule);
    this.cancelButton.hidden = !running;
    setText(this.state, running?.words ?? (isOutdated ? WORDS.outdated : WORDS.idle));
    this.state.classList.toggle("rs485-outdated-hint", isOutdated);
    this.view.classList.toggle("rs485-outdated", isOutdated);
    for (const offers of this.view.querySelectorAll<HTMLElement>(".rs485-found-offers")) offers.inert = isOutdated;
    const failed = new Set(isOutdated ? [] : results.flatMap(failedRows));
    for (const row of form.root.querySelectorAll<HTMLElement>("[data-row]"))
      row.classList.toggle("rs485-failed-row", failed.has(row.dataset.row ?? ""));
  }
}
