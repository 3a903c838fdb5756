// How much the journal keeps.
import { readFields, settingsFault, type Problem } from "../../../../lib/base/fields";
import { RETENTION_FIELDS, type Retention } from "../../../../lib/events/query";
import { el, fold } from "../../../editor";
import type { JournalStatus } from "../../journal-replies";
import { call, mayWrite } from "../api";
import { action, bar, confirmed, input, Note, setText } from "../parts";

const KEYS = ["days", "megabytes"] as const;

const QUESTION = [
  { en: "Keep less of the journal?", zh: "要减少保留的记录吗？" },
  {
    en: "Rows beyond the new limits are deleted for good. Export them first if you need them.",
    zh: "超出新限额的记录将被永久删除。如有需要，请先导出。",
  },
];

export class RetentionView {
  private readonly note = new Note();
  private readonly used = el("div", "rs485-hint");
  private readonly boxes = {
    days: input("text", "days", RETENTION_FIELDS.days.label),
    megabytes: input("text", "megabytes", RETENTION_FIELDS.megabytes.label),
  };
  readonly element = fold(
    [{ en: "How much is kept", zh: "保留限额" }],
    this.used,
    bar(
      el("label", "", this.boxes.days, { en: "days", zh: "天" }),
      el("label", "", this.boxes.megabytes, "MB"),
      action({ name: "keep", label: { en: "Save", zh: "保存" } }, this.note, () => this.save()),
    ),
    this.note.element,
  );

  private stored: Retention | undefined;

  /** @param saved asks for the rows to be fetched again */
  constructor(private readonly saved: () => void) {
    this.element.classList.add("rs485-retention");
  }

  show(status: JournalStatus): void {
    for (const key of KEYS) {
      // What is being typed stays.
      if (status[key] !== this.stored?.[key]) this.boxes[key].value = String(status[key]);
      this.boxes[key].disabled = !mayWrite();
    }
    this.stored = status;
    const size = `${(status.bytes / 1e6).toFixed(1)} MB`;
    setText(this.used, {
      en: `It holds ${size}. The oldest rows go when either limit is reached.`,
      zh: `已占用 ${size}。达到任一限额时，最早的记录将被删除。`,
    });
  }

  private async save(): Promise<void> {
    const problems: Problem[] = [];
    const { days, megabytes } = this.boxes;
    const limits = readFields(RETENTION_FIELDS, { days: days.value, megabytes: megabytes.value }, problems);
    if (problems.length > 0) throw settingsFault(problems);
    const isLess = KEYS.some((key) => (limits[key] ?? 0) < (this.stored?.[key] ?? Infinity));
    if (isLess && !(await confirmed(QUESTION, { en: "Keep less", zh: "减少" }))) return;
    await call("POST", "journal/retention", limits);
    this.note.show({ en: "Saved.", zh: "已保存。" }, "good");
    this.saved();
  }
}
