// The present value beside a tag picker. It shows nothing unless that very tag runs as the editor has it.
import { isVariable } from "../../../lib/base/fields";
import type { FlowStation, FlowTag } from "../../../lib/flows";
import { valueAt } from "../../../lib/flows/values";
import type { Setting } from "../../../lib/tags/settings";
import { el, say, tagIndex, type Form } from "../../editor";
import { setText } from "../../setup/editor/parts";
import { watchValues, type Present } from "./present-values";
import { fullWords, stateOf, valueWords } from "./value-words";

const NOW = { en: "In the running flows:", zh: "运行中的流程：" };
const VARIES = { en: "varies", zh: "各不相同" };

interface Meant {
  readonly station: FlowStation;
  readonly tag: FlowTag | undefined;
}

/** In a subflow, the name means one tag in each instance. */
function meantAt({ values, node }: Form, path: string, field: Setting): Meant[] {
  const index = tagIndex();
  const typed = valueAt(values, path);
  const placements = index.placementsOf(node.id);
  return index.scopesOf(values).map((scope) => {
    const placed = placements.find(({ station }) => station === scope.station);
    const isFilledIn = isVariable(typed) && typed === valueAt(node, path);
    const name = field.parse(isFilledIn ? valueAt(placed?.node, path) : typed);
    const runs = scope.station.runs && typeof name === "string";
    return { station: scope.station, tag: runs ? index.only(name, scope)?.of : undefined };
  });
}

function paint(element: HTMLElement, meant: readonly Meant[], present: Present | undefined): void {
  const found = meant.flatMap(({ station, tag }) => {
    const value = tag && present?.of(tag);
    return value ? { station, value } : [];
  });
  const [first] = found;
  element.hidden = !first || found.length < meant.length;
  if (!first) return;
  const agree = found.every(({ value }) => say(valueWords(value)) === say(valueWords(first.value)));
  const lines = found.map(
    ({ station, value }) => (found.length > 1 ? `${station.name}: ` : "") + say(fullWords(value)),
  );
  setText(element, agree ? valueWords(first.value) : VARIES);
  element.dataset.state = agree ? stateOf(first.value) : "varies";
  element.title = [say(NOW), ...lines].join("\n");
}

/** All values of one panel, which are asked for together. */
class PanelValues {
  private readonly meant = new Map<HTMLElement, readonly Meant[]>();
  private present: Present | undefined;

  constructor(private readonly form: Form) {
    const repeater = watchValues(
      () => this.wanted(),
      ({ present }) => {
        this.present = present;
        for (const [element, meant] of this.meant) paint(element, meant, present);
      },
    );
    form.closed.on(() => repeater.set(false));
    // By then the panel has all its pickers.
    queueMicrotask(() => repeater.set(true));
  }

  add(path: string, field: Setting): HTMLElement {
    const element = el("span", "rs485-tag-value");
    element.dataset.beside = path;
    return this.form.watch(element, () => {
      const meant = meantAt(this.form, path, field);
      this.meant.set(element, meant);
      paint(element, meant, this.present);
    });
  }

  private wanted(): FlowTag[] {
    for (const element of this.meant.keys()) if (!this.form.root.contains(element)) this.meant.delete(element);
    return [...this.meant.values()].flat().flatMap(({ tag }) => tag ?? []);
  }
}

const byForm = new WeakMap<Form, PanelValues>();

export function tagValue(form: Form, path: string, field: Setting): HTMLElement {
  const values = byForm.get(form) ?? new PanelValues(form);
  byForm.set(form, values);
  return values.add(path, field);
}
