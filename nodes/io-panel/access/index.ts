// Who may look at a page, and who may give commands on it.
import { posix } from "node:path";
import type { NodeAPI } from "node-red";
import type { Clock } from "../../../lib/base/clock";
import { quote, type Text } from "../../../lib/base/text";
import type { Connection } from "../connection";
import type { PageAddress } from "../dashboard";
import type { Login } from "../protocol";
import type { PanelSettings } from "../../../lib/panel/settings";
import { isTicketFor } from "./tickets";
import { Users } from "./users";

/**
 * - `unguarded`: anybody may command though the editor has a login, and nobody has chosen that
 * - `no-sign-in`: commands need a user, and nobody can sign in
 */
export type Rule = "read-only" | "anybody" | "unguarded" | "users" | "no-sign-in";

export const NO_SIGN_IN: Text = {
  en: "This page is read-only, because commands need a user and nobody can sign in. In Node-RED's settings, switch the editor on (httpAdminRoot, disableEditor).",
  zh: "本页面为只读，因为操作需要用户登录，而当前无法登录。请在 Node-RED 的设置中启用编辑器（httpAdminRoot、disableEditor）。",
};

const NOT_SIGNED_IN: Text = { en: "Sign in to give commands.", zh: "登录后才能操作。" };

const EXPIRED: Text = {
  en: "Your login has ended. Sign in again to give commands.",
  zh: "登录已失效。请重新登录后再操作。",
};

const mayOnlyLook = (name: string): Text => ({
  en: `${quote(name)} may only look. Commands need the permission rs485-io.operate.`,
  zh: `${quote(name)} 只能查看。操作需要 rs485-io.operate 权限。`,
});

function ruleOf({ readOnly, access }: PanelSettings, users: Users): Rule {
  if (readOnly) return "read-only";
  if (!users.exist || access === "anybody") return "anybody";
  if (access === undefined) return "unguarded";
  return users.signIn ? "users" : "no-sign-in";
}

export class Access {
  readonly rule: Rule;
  private readonly users: Users;

  constructor(
    RED: NodeAPI,
    private readonly clock: Clock,
    private readonly address: PageAddress,
    settings: PanelSettings,
  ) {
    this.users = new Users(RED);
    this.rule = ruleOf(settings, this.users);
  }

  get isReadOnly(): boolean {
    return this.rule === "read-only" || this.rule === "no-sign-in";
  }

  /** Where a browser gets a ticket. */
  get page(): string {
    return this.fromDashboard(posix.join(this.address.root, this.address.page));
  }

  admits(ticket: unknown): boolean {
    return isTicketFor(this.address.page, ticket, this.clock);
  }

  /** It asks Node-RED each time, so a login that has ended counts no more. */
  async loginOf(token: unknown, { headers }: Connection): Promise<Login> {
    if (this.rule === "no-sign-in") return { barred: NO_SIGN_IN };
    const way = this.users.signIn;
    if (this.rule !== "users" || !way) return {};
    const signIn = { by: way.by, editor: this.fromDashboard(way.editor) };
    const user = await this.users.find(token, headers);
    if (!user) return { signIn, barred: token ? EXPIRED : NOT_SIGNED_IN };
    return { signIn, user: user.name, barred: user.mayOperate ? undefined : mayOnlyLook(user.name) };
  }

  /** A proxy may put a path of its own before the server's, so the page is told relative ones. */
  private fromDashboard(path: string): string {
    const { root, dashboard } = this.address;
    return `./${posix.relative(posix.join(root, dashboard), path)}`;
  }
}
