// The line that says who has signed in, and the form to do so.
import type { Text } from "../../../lib/base/text";
import type { Login } from "../protocol";
import { actionButton, make, say } from "./dom";
import { CANCEL, type Dialog } from "./question";
import type { Server } from "./server";

const SIGN_IN = { en: "Sign in", zh: "登录" };
const SIGN_OUT = { en: "Sign out", zh: "退出登录" };
const IN_THE_EDITOR = { en: "Sign in at the editor", zh: "前往编辑器登录" };
const THEN_RETURN = {
  en: "Then come back to this page, and give your command again.",
  zh: "登录后请返回本页面，并重新操作。",
};
const WHEN_SIGNED_IN = { en: "It is sent when you have signed in.", zh: "登录后将发送该命令。" };

/** An Off or a Stop that has been pressed, and cannot be sent without a login. */
export interface WaitingStop {
  readonly title: Text;
  send(): void;
}

const notStopped = ({ title }: WaitingStop): Text => ({
  en: `Your command for "${title.en}" has NOT been carried out.`,
  zh: `对“${title.zh}”的命令尚未执行。`,
});

export class LoginView {
  readonly element = make("div", { className: "login", hidden: true });
  private login: Login = {};

  /** @param changed the token is another one now */
  constructor(
    private readonly server: Server,
    private readonly dialog: Dialog,
    private readonly changed: () => void,
  ) {}

  /** Whether a command would be refused until somebody signs in. */
  get isNeeded(): boolean {
    return this.login.signIn !== undefined && this.login.barred !== undefined;
  }

  show(login: Login): void {
    const { signIn, user, barred } = login;
    if (JSON.stringify(login) === JSON.stringify(this.login)) return;
    this.login = login;
    this.server.signIn = signIn;
    const maySignOut = signIn?.by === "password" && user !== undefined;
    const maySignIn = signIn !== undefined && barred !== undefined && !maySignOut;
    this.element.hidden = !signIn && !barred;
    this.element.replaceChildren(
      make("span", {}, barred ?? { en: `Signed in as ${user}`, zh: `已登录：${user}` }),
      ...(maySignIn ? [actionButton("sign-in", SIGN_IN, () => this.ask())] : []),
      ...(maySignOut ? [actionButton("sign-out", SIGN_OUT, () => this.signOut())] : []),
    );
  }

  /** Only a stop waits for it. For any other command, the user looks again and presses again. */
  ask(stop?: WaitingStop): void {
    const { signIn, barred = "" } = this.login;
    const byPassword = signIn?.by === "password";
    const form = byPassword ? this.passwordForm(stop) : this.editorForm();
    form.prepend(make("p", {}, barred));
    if (stop)
      form.prepend(make("p", { className: "problem" }, notStopped(stop), " ", byPassword ? WHEN_SIGNED_IN : ""));
    this.dialog.open(form);
  }

  private signOut(): void {
    this.server.signOut();
    this.changed();
  }

  private buttons(confirm: HTMLElement): HTMLElement {
    const cancel = actionButton("cancel", CANCEL, () => this.dialog.close());
    confirm.dataset.action = "confirm";
    return make("div", { className: "buttons" }, cancel, confirm);
  }

  private editorForm(): HTMLElement {
    const open = make("button", { type: "submit" }, IN_THE_EDITOR);
    const form = make("form", {}, make("p", {}, THEN_RETURN), this.buttons(open));
    form.onsubmit = (event): void => {
      event.preventDefault();
      window.open(this.server.editor);
      this.dialog.close();
    };
    return form;
  }

  private passwordForm(stop: WaitingStop | undefined): HTMLElement {
    const field = (label: Text, input: HTMLElement): HTMLElement => make("label", { className: "field" }, label, input);
    const name = make("input", { name: "username", autocomplete: "username", autocapitalize: "none", required: true });
    const password = make("input", { type: "password", autocomplete: "current-password", required: true });
    const problem = make("p", { className: "problem", role: "alert" });
    const confirm = make("button", { type: "submit" }, SIGN_IN);
    const form = make(
      "form",
      {},
      field({ en: "User name", zh: "用户名" }, name),
      field({ en: "Password", zh: "密码" }, password),
      problem,
      this.buttons(confirm),
    );
    form.onsubmit = (event): void => {
      event.preventDefault();
      confirm.disabled = true;
      // A phone's keyboard puts a space after a word that it has completed.
      void this.server.signInAs(name.value.trim(), password.value).then((fault) => {
        confirm.disabled = false;
        problem.textContent = say(fault ?? "");
        if (fault) return;
        password.value = "";
        this.changed();
        // The user may have cancelled meanwhile.
        if (!form.isConnected || !this.dialog.element.open) return;
        this.dialog.close();
        stop?.send();
      });
    };
    return form;
  }
}
