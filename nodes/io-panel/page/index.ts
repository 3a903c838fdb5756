// The operator's page, as Dashboard's template runs it.
import { LANGUAGE, make } from "./dom";
import type { Socket } from "./link";
import css from "./page.css";
import { StationView } from "./station-view";

/** The page follows the dashboard's theme, which says nothing of itself but its colours. */
function isOnDark(element: Element | null): boolean {
  if (!element) return false;
  const [red = 0, green = 0, blue = 0, alpha = 1] =
    getComputedStyle(element)
      .backgroundColor.match(/[\d.]+/g)
      ?.map(Number) ?? [];
  return alpha < 0.5 ? isOnDark(element.parentElement) : 0.3 * red + 0.59 * green + 0.11 * blue < 128;
}

/** A shadow root keeps the dashboard's styles and ours apart. @returns a function that takes the page down */
export function mount(host: HTMLElement, nodeId: string, socket: Socket): () => void {
  const view = new StationView(socket, nodeId);
  const followTheme = (): void => void view.element.classList.toggle("dark", isOnDark(host));
  const timer = setInterval(followTheme, 1000);
  view.element.lang = LANGUAGE;
  host.attachShadow({ mode: "open" }).append(make("style", {}, css), view.element);
  followTheme();
  return () => {
    clearInterval(timer);
    view.close();
  };
}
