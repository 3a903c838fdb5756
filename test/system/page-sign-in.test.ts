// Signing in on the operator's page, in Chromium.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { inProject } from "../../scripts/build/project";
import { BrowserSuite } from "../support/browser-suite";
import { HASH, OPERATOR } from "../support/logins";
import { OperatorsPage, PHONE } from "../support/operators-page";
import { pageFlow } from "../support/page-flow";

const loginLine = ({ page }: OperatorsPage, words: RegExp) => page.locator(".login", { hasText: words }).waitFor();

/** The browser logs each request that is refused. */
function forgetRefusals(operator: OperatorsPage) {
  const others = operator.errors.filter((error) => !/status of 40[13]/.test(error));
  operator.errors.splice(0, Infinity, ...others);
}

describe("the manual's recipe for logins", () => {
  const manual = readFileSync(inProject("docs", "operators-page.md"), "utf8");
  const settingsCode = /```js\n([^`]+)```/.exec(manual)[1].replaceAll("HASH", () => HASH);
  const suite = new BrowserSuite({ dashboard: true, noEditor: true, flows: pageFlow(), settingsCode });
  const httpCredentials = { username: "plant", password: OPERATOR.password };
  let phone: OperatorsPage;

  async function signIn(username: string, password: string) {
    await phone.dialog.getByLabel("User name").fill(username);
    await phone.dialog.getByLabel("Password").fill(password);
    await phone.confirm();
  }

  it("asks a visitor to sign in, and sends no command that was pressed before", async () => {
    phone = suite.watch(
      await OperatorsPage.open(suite.browser, `${suite.red.url}dashboard/pumps`, PHONE, { httpCredentials }),
    );
    await loginLine(phone, /^Sign in to give commands/);
    await phone.button("Pump", "hand").click();
    await signIn("ada", "wrong");
    await phone.dialog.getByText("The user name or the password is wrong.").waitFor();
    await signIn("ada ", OPERATOR.password);
    await loginLine(phone, /^Signed in as ada/);
    await phone.shows("", /Pump: in Off/);
    forgetRefusals(phone);
  });

  it("lets the operator command, also after a reload, and names them in the journal", async () => {
    await phone.page.reload();
    await loginLine(phone, /^Signed in as ada/);
    await phone.command("Pump", "hand");
    await phone.shows("Pump", /^Pump on/);
    await phone.page.locator(".journal summary").click();
    await phone.page.locator(".journal li", { hasText: "by ada" }).first().waitFor();
    assert.deepEqual(await phone.page.evaluate(() => localStorage.getItem("auth-tokens")), null);
  });

  it("says that a stop was not carried out when the login has ended, and sends it after a new one", async () => {
    const token = await phone.page.evaluate(() => JSON.parse(localStorage.getItem("rs485-io-tokens")).access_token);
    await suite.red.request("POST", "auth/revoke", { token, access_token: token });
    await phone.button("Pump", "off").click();
    await phone.dialog.getByText(/Your login has ended/).waitFor();
    await phone.dialog.getByText(/"Pump" has NOT been carried out/).waitFor();
    await phone.dialog.locator('[data-action="cancel"]').click();
    await phone.shows("Pump", /^Pump on/);
    await phone.button("Pump", "off").click();
    await signIn("admin", OPERATOR.password);
    await loginLine(phone, /^Signed in as admin/);
    await phone.shows("Pump", /^Pump off/);
  });

  it("ends the login at Node-RED when the user signs out", async () => {
    const token = await phone.page.evaluate(() => JSON.parse(localStorage.getItem("rs485-io-tokens")).access_token);
    const status = async () =>
      (await suite.red.request("GET", "flows", undefined, { Authorization: `Bearer ${token}` })).status;
    assert.equal(await status(), 200);
    const revoked = phone.page.waitForResponse(/auth\/revoke/);
    await phone.page.locator('[data-action="sign-out"]').click();
    await revoked;
    await loginLine(phone, /^Sign in to give commands/);
    assert.equal(await status(), 401);
    forgetRefusals(phone);
  });

  it("opens on a kiosk that has the password in its address", async () => {
    const url = new URL("dashboard/pumps", suite.red.url);
    // Dashboard's own first request fails at such an address, but the browser then knows the password.
    const kiosk = new OperatorsPage(await OperatorsPage.blank(suite.browser));
    await kiosk.page.goto(Object.assign(new URL(url), httpCredentials).href);
    await kiosk.page.goto(url.href);
    await kiosk.shows("Pump", /^Pump off/);
    await kiosk.page.close();
  });
});

describe("the operator's page with a login strategy", () => {
  /** It stands in for an OAuth provider that knows the browser as ada. */
  const settingsCode = `adminAuth: {
    type: "strategy",
    strategy: {
      name: "provider",
      label: "Sign in with the provider",
      options: {},
      strategy: class {
        name = "provider";
        constructor(options, verify) { this.verify = verify; }
        authenticate() { this.verify({ username: "ada" }, (error, user) => this.success(user)); }
      },
    },
    users: [{ username: "ada", permissions: ["read", "rs485-io.operate"] }],
  },`;
  const settings = { httpAdminRoot: "/admin/editor" };
  const suite = new BrowserSuite({ dashboard: true, noEditor: true, flows: pageFlow(), settings, settingsCode });

  it("sends the user to the editor, and then uses that login", async () => {
    const address = new URL("/dashboard/pumps", suite.red.url).href;
    const phone = suite.watch(await OperatorsPage.open(suite.browser, address, PHONE));
    await phone.page.locator('[data-action="sign-in"]').click();
    const opened = phone.page.waitForEvent("popup");
    await phone.confirm();
    await (await opened).getByText("Sign in with the provider").click();
    await loginLine(phone, /^Signed in as ada$/);
    await phone.command("Pump", "hand");
    await phone.shows("Pump", /^Pump on/);
  });
});
