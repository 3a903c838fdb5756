import { el, type Content } from "./dom";
import type { Form } from "./form";
import { say, type Words } from "./language";
import { RED } from "./red";

export interface Tab {
  readonly id: string;
  readonly label: Words;
  readonly content: readonly Content[];
  /** Called with true when the tab comes into view, and with false when it leaves or the panel closes. */
  onVisible?(visible: boolean): void;
}

/** Shows the first tab. A tab that holds a bad value is marked. */
export function tabs(form: Form, list: readonly Tab[]): HTMLElement {
  const bar = el("ul");
  const pages = list.map((tab) => ({ tab, page: el("div", "rs485-page", ...tab.content) }));
  for (const { tab, page } of pages) page.dataset.page = tab.id;
  const element = el("div", "rs485-tabs", bar, ...pages.map(({ page }) => page));
  let visible: Tab | undefined;
  const setVisible = (tab: Tab | undefined): void => {
    if (tab === visible) return;
    visible?.onVisible?.(false);
    (visible = tab)?.onVisible?.(true);
  };
  let active: Tab | undefined;
  const redTabs = RED.tabs.create({
    element: $(bar),
    onchange: ({ id }) => {
      for (const { tab, page } of pages) page.hidden = tab.id !== id;
      setVisible((active = list.find((tab) => tab.id === id)));
    },
  });
  for (const { id, label } of list) redTabs.addTab({ id, label: say(label) });
  list.forEach(({ id }, index) => bar.children[index]?.setAttribute("data-tab", id));

  // The panel has no width while the dialog shows its Description or Appearance.
  const observer = new ResizeObserver(() => {
    if (element.offsetWidth > 0) redTabs.resize();
    setVisible(element.offsetWidth > 0 ? active : undefined);
  });
  observer.observe(element);
  form.closed.on(() => {
    observer.disconnect();
    setVisible(undefined);
  });
  return form.watch(element, () => {
    pages.forEach(({ page }, index) => {
      const bad = form.problems.some(({ path }) => page.querySelector(`[data-path="${CSS.escape(path)}"]`));
      bar.children[index]?.classList.toggle("rs485-bad-tab", bad);
    });
  });
}
