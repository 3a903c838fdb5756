// Node-RED's own users, as `adminAuth` sets them up. This package keeps no password and no session.
import type { IncomingHttpHeaders } from "node:http";
import type { Request, Response } from "express";
import type { NodeAPI } from "node-red";
import { isRecord } from "../../../lib/base/fields";
import type { SignIn } from "../protocol";

/** Either lets a user give commands. */
const PERMISSIONS = ["rs485-io.operate", "rs485-io.write"];

interface Settings {
  readonly adminAuth?: { readonly type?: string; readonly module?: { readonly type?: string } };
  readonly httpAdminRoot?: string | false;
  readonly disableEditor?: boolean;
}

export interface User {
  readonly name: string;
  readonly mayOperate: boolean;
}

export class Users {
  private readonly settings: Settings;

  constructor(private readonly RED: NodeAPI) {
    this.settings = RED.settings as Settings;
  }

  /** Whether Node-RED has a login at all. */
  get exist(): boolean {
    return Boolean(this.settings.adminAuth);
  }

  /** The editor's path on the server, and how a user signs in there. Undefined where nobody can. */
  get signIn(): SignIn | undefined {
    const { adminAuth, httpAdminRoot: editor = "/", disableEditor } = this.settings;
    // Node-RED then has no route to sign in by, and `needsPermission` passes everybody.
    if (editor === false) return undefined;
    if ((adminAuth?.module?.type ?? adminAuth?.type) === "credentials") return { by: "password", editor };
    return disableEditor ? undefined : { by: "editor", editor };
  }

  /** Who has this token at this moment, or is named by a proxy in these headers. */
  async find(token: unknown, headers: IncomingHttpHeaders): Promise<User | undefined> {
    const proof = { ...headers, authorization: typeof token === "string" ? `Bearer ${token}` : undefined };
    const name = await this.nameWith("", proof);
    // Node-RED takes a token that has expired for `adminAuth.default`, which may have a name but is no user.
    if (name === undefined || name === (await this.nameWith("", {}))) return undefined;
    for (const permission of PERMISSIONS) {
      if ((await this.nameWith(permission, proof)) === name) return { name, mayOperate: true };
    }
    return { name, mayOperate: false };
  }

  /** Puts a request to the guard of Node-RED's own routes. @returns the name of the user whom it lets pass */
  private nameWith(permission: string, headers: IncomingHttpHeaders): Promise<string | undefined> {
    return new Promise((resolve) => {
      const request: { headers: IncomingHttpHeaders; user?: unknown } = { headers };
      const refusal = { setHeader: () => undefined, status: () => refusal, end: () => resolve(undefined) };
      const passed = (): void => {
        const { user } = request;
        const isNamed = isRecord(user) && !user.anonymous && typeof user.username === "string" && user.username !== "";
        resolve(isNamed ? String(user.username) : undefined);
      };
      void this.RED.auth.needsPermission(permission)(request as Request, refusal as unknown as Response, passed);
    });
  }
}
