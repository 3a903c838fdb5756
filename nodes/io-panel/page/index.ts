// The operator's page, as Dashboard's template runs it.
import plotCss from "uplot/dist/uPlot.min.css";
import chartCss from "./chart/chart.css";
import { followDarkMode } from "./dark-mode";
import { LANGUAGE, make } from "./dom";
import journalCss from "./journal.css";
import { CHECK_MS, type Socket } from "./link";
import css from "./page.css";
import { Server } from "./server";
import { StationView } from "./station-view";
import { TapGuard } from "./tap-guard";

/** The page follows the dashboard's theme, which says nothing of itself but its colours. */
function isOnDark(element: Element | null): boolean {
  if (!element) return false;
  const [red = 0, green = 0, blue = 0, alpha = 1] =
    getComputedStyle(element)
      .backgroundColor.match(/[\d.]+/g)
      ?.map(Number) ?? [];
  return alpha < 0.5 ? isOnDark(element.parentElement) : 0.3 * red + 0.59 * green + 0.11 * blue < 128;
}

interface DashboardSocket extends Socket {
  /** Dashboard makes this path from its own address as the browser sees it, a proxy's prefix included. */
  readonly io: { readonly opts: { readonly path: string } };
}

/** A shadow root keeps the dashboard's styles and ours apart. @returns a function that takes the page down */
export function mount(host: HTMLElement, nodeId: string, socket: DashboardSocket): () => void {
  // `fetch` refuses a URL with a password in it, as a kiosk's may be. The origin has none.
  const dashboard = new URL(socket.io.opts.path.replace(/socket\.io\/?$/, ""), location.origin);
  const view = new StationView(socket, nodeId, new Server(dashboard));
  const guard = new TapGuard(view.element);
  const check = (): void => {
    followDarkMode(host);
    view.setDark(isOnDark(host));
    view.check();
  };
  const timer = setInterval(check, CHECK_MS);
  document.addEventListener("visibilitychange", check);
  view.element.lang = LANGUAGE;
  host.attachShadow({ mode: "open" }).append(make("style", {}, css, journalCss, plotCss, chartCss), view.element);
  check();
  return () => {
    clearInterval(timer);
    document.removeEventListener("visibilitychange", check);
    guard.close();
    view.link.close();
  };
}
