import { Fault } from "../../../lib/base/fault";
import { settingsFault, type Problem } from "../../../lib/base/fields";
import { joinTexts, type Text } from "../../../lib/base/text";
import { storedPart } from "../../../lib/io/device/parameter-sync";
import { readModuleSettings } from "../../../lib/io/device/settings";
import type { Model } from "../../../lib/devices/model";
import type { Parameters } from "../../../lib/devices/parameters";
import type { ModuleSnapshot } from "../../../lib/commissioning/module-snapshot";
import { MOST_FILE_BYTES, parameterFile, readParameterFile } from "../../../lib/commissioning/parameter-file";
import { combined, parametersOf, valueOf } from "../../../lib/commissioning/parameter-list";
import { parameterProblem, verdictOn } from "../../../lib/commissioning/parameter-verdict";
import { el, textOf, warning, type Content, type Form, type Tab } from "../../editor";
import { settingsOf } from "../../editor/module/check";
import { timeoutTooShort } from "../../editor/module/timeout-tab";
import { timeoutWords } from "../../editor/timeout-words";
import { call, mayWrite } from "./api";
import { download, fileChooser } from "./files";
import { addressIn, busNodeOf, connectionOf, modulePath, PanelLease } from "./panel-lease";
import { parameterTable } from "./parameter-table";
import { action, bar, Note, redraw, type Action } from "./parts";
import { watchdogGuide } from "./watchdog-guide";

const ACTIONS = {
  read: { name: "read", icon: "refresh", label: { en: "Read", zh: "读取" }, harmless: true },
  write: { name: "write", icon: "arrow-left", label: { en: "Write differences", zh: "写入差异" } },
  take: { name: "take", icon: "arrow-right", label: { en: "Copy to panel", zh: "复制到面板" }, harmless: true },
  save: { name: "save", icon: "download", label: { en: "Save file", zh: "保存文件" }, harmless: true },
  load: { name: "load", icon: "upload", label: { en: "Load file", zh: "载入文件" }, harmless: true },
} satisfies Record<string, Action>;

const LEGEND = {
  en: "Set the panel's values on the other tabs; – leaves the module's as it is. A file holds the panel's values, and the module's where the panel has none.",
  zh: "面板中的值在其他选项卡中设置；“–”表示沿用模块中的值。文件保存面板中的值，面板未设置的项则取模块中的值。",
};
const WRITTEN = {
  en: "Written and read back. Some values may apply only after a power cycle. Press Done and deploy, for the flow to keep them.",
  zh: "已写入并回读确认。部分参数可能在重新上电后才生效。请点击“完成”并部署，以便流程保留这些设置。",
};

const leftOut = (problems: readonly Problem[]): Text[] =>
  problems.length > 0 ? [{ en: "Left out:", zh: "以下内容已略去：" }, settingsFault(problems).text] : [];

class ParametersPage {
  readonly note = new Note();
  /** What a module held when it was read, and which module that was. */
  private last: { readonly of: string; readonly stored: Parameters | undefined } | undefined;
  /** The state of module and panel that the note speaks of. */
  private noted: string;

  constructor(
    private readonly form: Form,
    private readonly model: Model,
  ) {
    this.noted = this.state;
    // Whatever the note said, of a read, a write or a file, may be untrue once either side has changed.
    form.changed.on(() => {
      if (this.noted !== this.state) this.showVerdict();
    });
  }

  get stored(): Parameters | undefined {
    return this.last?.of === this.module ? this.last.stored : undefined;
  }

  get panel(): Parameters {
    return storedPart(this.model, settingsOf(this.model, this.form.values));
  }

  request(): { path: string; quirks: object } {
    return {
      path: modulePath(this.model, addressIn(this.form, this.model)),
      quirks: settingsOf(this.model, this.form.values).quirks,
    };
  }

  /** A read-only user gets what a running module last gave. */
  async read(): Promise<void> {
    const { path, quirks } = this.request();
    this.note.show({ en: "Reading…", zh: "正在读取……" });
    await this.keep(
      mayWrite()
        ? PanelLease.of(this.form).call<Pick<ModuleSnapshot, "stored">>("POST", `${path}/read-parameters`, { quirks })
        : this.lastRead(path),
    );
    this.showVerdict();
  }

  async write(): Promise<void> {
    const { path, quirks } = this.request();
    const wanted = this.checkedPanel();
    this.note.show({ en: "Writing…", zh: "正在写入……" });
    const { writes } = await this.keep(
      PanelLease.of(this.form).call<{ writes: number; stored?: Parameters }>("POST", `${path}/write-parameters`, {
        ...wanted,
        quirks,
      }),
    );
    this.note.show(
      writes > 0 ? WRITTEN : { en: "Nothing differs, so nothing was written.", zh: "没有差异，未写入任何内容。" },
      "good",
    );
  }

  take(): void {
    if (!this.stored) throw new Fault("bad-request", { en: "Read the module first.", zh: "请先读取模块。" });
    const problems: Problem[] = [];
    this.fill(combined(this.model, this.stored, undefined, problems));
    this.note.show(
      joinTexts([
        { en: "The panel now has the module's values.", zh: "已将模块中的值复制到面板。" },
        ...leftOut(problems),
      ]),
      problems.length > 0 ? "warning" : "good",
    );
  }

  save(): void {
    const { model, stored } = this;
    const problems: Problem[] = [];
    const text = parameterFile(model, combined(model, stored, this.checkedPanel(), problems));
    // A file that could not be loaded again is better refused now.
    readParameterFile(model, new TextEncoder().encode(text));
    download(
      `${[model.name, textOf(this.form.values.address).replace(/\D/g, "")].filter(Boolean).join("-")}.json`,
      text,
    );
    const saved = stored
      ? { en: "Saved.", zh: "已保存。" }
      : {
          en: "Saved with the panel's values alone, since the module has not been read.",
          zh: "尚未读取模块，因此只保存了面板中的值。",
        };
    this.note.show(joinTexts([saved, ...leftOut(problems)]), stored && problems.length === 0 ? "good" : "warning");
  }

  async load(file: File): Promise<void> {
    this.fill(readParameterFile(this.model, new Uint8Array(await file.slice(0, MOST_FILE_BYTES + 1).arrayBuffer())));
    this.note.show(
      {
        en: `${file.name} is loaded into the panel. Write the differences, or deploy.`,
        zh: `已将 ${file.name} 载入面板。请写入差异，或进行部署。`,
      },
      "good",
    );
  }

  /** Names the module, and the byte orders in which its parameters are read. */
  private get module(): string {
    const { form, model } = this;
    const { bus, address } = form.values;
    return JSON.stringify([bus, connectionOf(busNodeOf(form)), textOf(address), settingsOf(model, form.values).quirks]);
  }

  private get problems(): Problem[] {
    const problems: Problem[] = [];
    readModuleSettings(this.model, this.form.values, problems);
    return [...problems, ...this.form.problems];
  }

  private get state(): string {
    return JSON.stringify([this.module, this.stored, this.panel, parameterProblem(this.model, this.problems)]);
  }

  private showVerdict(): void {
    const { holdsAll, text } = verdictOn(this.model, this.stored, this.panel, this.problems);
    this.noted = this.state;
    this.note.show(text, holdsAll ? "good" : "warning");
  }

  /** A module that is offline may have been changed or replaced since it was last read. @throws Fault */
  private async lastRead(path: string): Promise<ModuleSnapshot> {
    const bus = encodeURIComponent(textOf(this.form.values.bus));
    const snapshot = await call<ModuleSnapshot>("GET", `buses/${bus}/${path}`);
    if (snapshot.online === false && snapshot.error) throw new Fault(snapshot.error.code, snapshot.error.text);
    return snapshot;
  }

  /** After a failure, what the module holds is not known. */
  private async keep<T extends { readonly stored?: Parameters }>(reply: Promise<T>): Promise<T> {
    const of = this.module;
    let stored: Parameters | undefined;
    try {
      stored = (await reply).stored;
      return await reply;
    } finally {
      this.last = { of, stored };
      this.form.refresh();
    }
  }

  /** A bad value or a variable must not pass for one that is left out. @throws Fault */
  private checkedPanel(): Parameters {
    const bad = parameterProblem(this.model, this.problems);
    if (bad) throw settingsFault([bad]);
    return this.panel;
  }

  private fill(parameters: Parameters): void {
    this.form.setAll(
      Object.fromEntries(
        parametersOf(this.model).map((parameter) => [parameter.path, valueOf(parameters, parameter) ?? ""]),
      ),
    );
  }
}

function content(form: Form, model: Model, page: ParametersPage): Content[] {
  const { note } = page;
  const table = el("div");
  const chooser = fileChooser(note, (file) => page.load(file));
  const hasWatchdog = "watchdogMs" in model.stored;
  const testWords = timeoutWords.get(model);
  return [
    // The test comes first, since the table is taller than a laptop's screen.
    testWords && watchdogGuide(form, testWords, () => page.request()),
    bar(
      action(ACTIONS.read, note, () => page.read()),
      action(ACTIONS.write, note, () => page.write()),
      action(ACTIONS.take, note, () => page.take()),
      el(
        "span",
        "rs485-pair",
        action(ACTIONS.save, note, () => page.save()),
        action(ACTIONS.load, note, () => chooser.click()),
      ),
      chooser,
    ),
    note.element,
    hasWatchdog && warning(form, () => timeoutTooShort(form, page.panel.watchdogMs ?? page.stored?.watchdogMs)),
    form.watch(table, () =>
      redraw(table, [page.stored, page.panel], () => [parameterTable(model, page.stored, page.panel)]),
    ),
    el("div", "rs485-hint", LEGEND),
  ];
}

export function parametersTab(form: Form, model: Model): Tab | undefined {
  if (parametersOf(model).length === 0) return undefined;
  const page = new ParametersPage(form, model);
  return {
    id: "parameters",
    label: { en: "Parameters", zh: "参数" },
    content: content(form, model, page),
    onVisible(visible): void {
      if (visible && !page.stored) page.read().catch((error: unknown) => page.note.fail(error));
    },
  };
}
