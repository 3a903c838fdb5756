// One Node-RED and one Chromium for a suite, started before its tests and cleared away after them.
import type { Browser } from "playwright-core";
import { Editor, launchBrowser, type PageOptions, type WatchedPage } from "./browser";
import { NodeRedProcess, type NodeRedOptions } from "./node-red-process";

export class BrowserSuite {
  red: NodeRedProcess;
  browser: Browser;
  private readonly pages: WatchedPage[] = [];

  /** Make it inside `describe`, before the hooks that use it. */
  constructor(options: NodeRedOptions = {}) {
    before(async () => {
      // Both are waited for, so that neither is left running when the other fails.
      const starts = await Promise.allSettled([
        NodeRedProcess.start(options).then((red) => (this.red = red)),
        launchBrowser().then((browser) => (this.browser = browser)),
      ]);
      for (const start of starts) if (start.status === "rejected") throw start.reason;
    });
    after(async () => {
      try {
        for (const page of this.pages) await page.close();
      } finally {
        await Promise.all([this.browser?.close(), this.red?.dispose()]);
      }
    });
  }

  /** The page is closed with the suite, which fails if its console holds errors. */
  watch<Page extends WatchedPage>(page: Page): Page {
    this.pages.push(page);
    return page;
  }

  async openEditor(options?: PageOptions): Promise<Editor> {
    return this.watch(await Editor.open(this.browser, this.red.url, options));
  }
}
