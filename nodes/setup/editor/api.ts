// Calls the routes of nodes/setup.
import { Fault, type Trouble } from "../../../lib/base/fault";
import { isRecord } from "../../../lib/base/fields";
import { RED } from "../../editor";

export class Refusal extends Fault {
  constructor(
    readonly status: number,
    { code, text }: Trouble,
  ) {
    super(code, text);
  }
}

export const READ_ONLY = {
  en: "You may only look. Log in as a user who may write.",
  zh: "您只有查看权限。请以具有写入权限的用户登录。",
};
const NO_ANSWER = {
  en: "Node-RED does not answer. Check that it is running.",
  zh: "Node-RED 无响应。请确认它正在运行。",
};

export const mayLook = (): boolean => RED.user.hasPermission("rs485-io.read");
export const mayWrite = (): boolean => RED.user.hasPermission("rs485-io.write");

function refusalOf({ status, responseJSON }: JQuery.jqXHR): Refusal {
  const reply: unknown = responseJSON;
  if (isRecord(reply) && isRecord(reply.error)) return new Refusal(status, reply.error as unknown as Trouble);
  return new Refusal(status, { code: "bad-request", text: status === 401 ? READ_ONLY : NO_ANSWER });
}

/** The editor adds its token, and its own root, only to a relative address that goes through jQuery. */
export function call<T>(method: "GET" | "POST" | "DELETE", path: string, body?: object): Promise<T> {
  return new Promise((resolve, reject) => {
    $.ajax({
      method,
      url: `rs485-io/${path}`,
      dataType: "json",
      timeout: 60_000,
      ...(body && { contentType: "application/json", data: JSON.stringify(body) }),
    })
      .done((result: T) => resolve(result))
      .fail((request) => reject(refusalOf(request)));
  });
}
