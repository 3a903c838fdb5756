// An `io-panel` on a dashboard, as an operator sees and works it.
import type { Browser } from "playwright-core";
import { WatchedPage, type PageOptions } from "./browser";
import { until } from "./until";

export const PHONE = { width: 390, height: 844 };
export const DESKTOP = { width: 1366, height: 768 };

export class OperatorsPage extends WatchedPage {
  static async open(browser: Browser, url: string, size = DESKTOP, options: PageOptions = {}) {
    const opened = new OperatorsPage(await WatchedPage.blank(browser, options));
    await opened.page.setViewportSize(size);
    await opened.page.goto(url);
    await opened.connected();
    return opened;
  }

  get headline() {
    return this.page.locator(".headline li");
  }

  get dialog() {
    return this.page.locator("dialog[open]");
  }

  row(name: string) {
    return this.page.locator(`li[data-name=${JSON.stringify(name)}]`);
  }

  button(name: string, action: string) {
    return this.row(name).locator(`[data-action="${action}"]`);
  }

  connected() {
    return this.page.locator('[data-quality="live"]').first().waitFor();
  }

  /** Waits for these words in a row. The headline's name is "". */
  async shows(name: string, words: RegExp) {
    let shown = "";
    await until(
      async () => words.test((shown = (await this.row(name).allInnerTexts()).join().replace(/\s+/g, " "))),
      () => `${words} in the row "${name}", which shows "${shown}"`,
    );
  }

  /** Presses a button that asks first, and says yes. */
  async command(name: string, action: string) {
    await this.button(name, action).click();
    await this.confirm();
    await this.dialog.waitFor({ state: "detached" });
  }

  confirm() {
    return this.dialog.locator('[data-action="confirm"]').click();
  }

  /** Chromium logs each try to reach a server that is gone. */
  forgetFailedRequests() {
    const others = this.errors.filter((error) => !/net::ERR_|WebSocket|socket\.io|SIO connect error/.test(error));
    this.errors.splice(0, Infinity, ...others);
  }
}
