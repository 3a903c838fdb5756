// The page's HTTP requests: for a ticket, and to sign in and out at Node-RED's own routes.
import { isRecord } from "../../../lib/base/fields";
import { verbatim, type Text } from "../../../lib/base/text";
import { TICKET_HEADER, type SignIn } from "../protocol";

const PATIENCE_MS = 15_000;

const WRONG_PASSWORD = { en: "The user name or the password is wrong.", zh: "用户名或密码错误。" };

const noLoginAt = (url: URL): Text => ({
  en: `Node-RED's login at ${url.pathname} does not answer. Try again, and check that no proxy blocks that address.`,
  zh: `Node-RED 的登录地址 ${url.pathname} 没有应答。请重试，并确认没有代理阻止该地址。`,
});

/** @returns the fields of its JSON answer, if it gave one */
async function post(url: URL, request: RequestInit): Promise<{ status: number; body: Record<string, unknown> }> {
  const signal = AbortSignal.timeout(PATIENCE_MS);
  const response = await fetch(url, { ...request, method: "POST", redirect: "manual", signal });
  const isJson = response.headers.get("Content-Type")?.startsWith("application/json");
  const body: unknown = isJson ? await response.json() : undefined;
  return { status: response.status, body: isRecord(body) ? body : {} };
}

export class Server {
  /** As the node has last said. */
  signIn: SignIn | undefined;

  /** @param dashboard its address as this browser sees it, ending in a slash */
  constructor(private readonly dashboard: URL) {}

  get editor(): URL {
    return new URL(`${this.signIn?.editor ?? "."}/`.replace(/\/+$/, "/"), this.dashboard);
  }

  /** The editor keeps its token under a name made of its path. One from a password is kept apart, so it opens no editor. */
  private get tokenKey(): string {
    const name = this.signIn?.by === "editor" ? "auth-tokens" : "rs485-io-tokens";
    return name + this.editor.pathname.slice(0, -1).replaceAll("/", "-");
  }

  token(): string | undefined {
    const stored: unknown = this.signIn && JSON.parse(localStorage.getItem(this.tokenKey) ?? "null");
    return isRecord(stored) && typeof stored.access_token === "string" ? stored.access_token : undefined;
  }

  async fetchTicket(page: string): Promise<string | undefined> {
    const { status, body } = await post(new URL(page, this.dashboard), { headers: { [TICKET_HEADER]: "1" } });
    // A server that is starting has no such route yet, and a proxy may be overloaded or find it down.
    if (status === 404 || status === 429 || status >= 500) throw new Error(`HTTP ${status}`);
    return typeof body.ticket === "string" ? body.ticket : undefined;
  }

  /** @returns why it failed, if it did */
  async signInAs(username: string, password: string): Promise<Text | undefined> {
    const url = new URL("auth/token", this.editor);
    // An empty scope asks for the user's own permissions.
    const fields = { client_id: "node-red-editor", grant_type: "password", scope: "", username, password };
    const { body } = await post(url, { body: new URLSearchParams(fields) }).catch(() => ({ body: undefined }));
    if (body?.error === "invalid_grant") return WRONG_PASSWORD;
    if (typeof body?.error_description === "string") return verbatim(body.error_description);
    if (typeof body?.access_token !== "string") return noLoginAt(url);
    this.signOut();
    localStorage.setItem(this.tokenKey, JSON.stringify({ access_token: body.access_token }));
    return undefined;
  }

  /** The browser forgets the token, even if the server cannot be told. */
  signOut(): void {
    const token = this.token();
    if (token === undefined) return;
    localStorage.removeItem(this.tokenKey);
    const body = new URLSearchParams({ token, access_token: token });
    post(new URL("auth/revoke", this.editor), { body }).catch(() => undefined);
  }
}
