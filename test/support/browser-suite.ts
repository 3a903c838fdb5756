// One Node-RED and one Chromium for a suite, started before its tests and cleared away after them.
import type { Browser } from "playwright-core";
import { platformName, PLATFORMS, provide, type Platform } from "../../scripts/compat/platforms";
import { Editor, launchBrowser, type PageOptions, type WatchedPage } from "./browser";
import { NodeRedProcess, type NodeRedOptions } from "./node-red-process";

export class BrowserSuite {
  red: NodeRedProcess;
  browser: Browser;
  private readonly pages: WatchedPage[] = [];

  /**
   * Make it inside `describe`, before the hooks that use it.
   * @param platform on Node-RED 5, its editors open in the dark theme
   */
  constructor(
    options: NodeRedOptions = {},
    private readonly platform?: Platform,
  ) {
    before(async () => {
      const programs = platform && provide(platform);
      // Both are waited for, so that neither is left running when the other fails.
      const starts = await Promise.allSettled([
        NodeRedProcess.start({ ...programs, ...options }).then((red) => (this.red = red)),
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
    const dark = this.platform?.nodeRed === 5;
    return this.watch(await Editor.open(this.browser, this.red.url, { dark, ...options }));
  }
}

/** A `describe` for each supported Node-RED, with a suite of its own. */
export function describeOnEachPlatform(title: string, options: NodeRedOptions, body: (suite: BrowserSuite) => void) {
  for (const platform of PLATFORMS)
    describe(`${title}, on ${platformName(platform)}`, () => body(new BrowserSuite(options, platform)));
}
