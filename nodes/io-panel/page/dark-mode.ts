// A Dashboard theme is five fixed colours, and takes no notice of a phone's dark mode.
import css from "./dark-mode.css";
import { make } from "./dom";

/** Dashboard's own theme has white groups. Any other colour is somebody's choice, and stands. */
function isThemeWhite(): boolean {
  const colour = getComputedStyle(document.documentElement).getPropertyValue("--v-theme-group-background");
  return colour.replaceAll(" ", "") === "255,255,255";
}

/** The style is a child of the host, outside its shadow root. So it acts on the dashboard, and goes with the page. */
export function followDarkMode(host: HTMLElement): void {
  const style = host.querySelector("style");
  if (!isThemeWhite()) style?.remove();
  else if (!style) host.append(make("style", {}, css));
}
