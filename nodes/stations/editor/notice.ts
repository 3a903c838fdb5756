import { el, RED, say, type Words } from "../../editor";

const MOST_LINES = 5;

let shown: { close(): void } | undefined;

export function closeNotice(): void {
  shown?.close();
  shown = undefined;
}

// It would cover a panel's buttons.
RED.events.on("editor:open", closeNotice);

/** Shows the first lines, and counts the others. */
function fit(content: Element): void {
  const lines = [...content.querySelectorAll("p")];
  const more = lines.length - MOST_LINES;
  lines.forEach((line, at) => (line.hidden = at >= MOST_LINES));
  content.lastElementChild?.replaceChildren(more > 0 ? say({ en: `And ${more} more.`, zh: `另有 ${more} 项。` }) : "");
  if (lines.length === 0) closeNotice();
}

/** Takes away a line that has been answered, which makes room for the next. */
export function dropLine(line: HTMLElement): void {
  const content = line.parentElement;
  line.remove();
  if (content) fit(content);
}

/**
 * It stays until it is closed, a panel opens or the next takes its place, and lets the user work on.
 * @param questions paragraphs that come first
 */
export function showNotice(lines: readonly Words[], questions: readonly HTMLElement[] = []): void {
  const paragraphs = [...questions, ...[...new Set(lines.map(say))].map((line) => el("p", "", line))];
  if (paragraphs.length === 0) return;
  const content = el("div", "rs485-station-notice", ...paragraphs, el("div"));
  fit(content);
  closeNotice();
  const buttons = [{ text: say({ en: "Close", zh: "关闭" }), click: closeNotice }];
  shown = RED.notify($(content), { fixed: true, type: "warning", buttons });
}
