import { asFault } from "../../../lib/base/fault";
import { button, el, icon, RED, type Form, type Words } from "../../editor";
import type { RedMenu } from "../../editor/red";
import { followPorts } from "../../rs485-bus/editor/server-ports";
import { call } from "./api";

/** The part of lib/transport's `PortInfo` that is shown. That file needs Node.js. */
type Port = Readonly<Record<"path", string> & Partial<Record<"stablePath" | "maker" | "description", string>>>;

const NONE = {
  en: "No serial port was found. Plug the adapter in, or type its path.",
  zh: "未找到串口。请插入转换器，或手动输入路径。",
};

export function portPicker(form: Form): HTMLElement {
  let menu: RedMenu | undefined;
  const message = (words: Words): { label: JQuery; onselect(): void } => ({
    label: $(el("div", "rs485-port", el("small", "", words))),
    onselect: () => undefined,
  });
  // The stable path is stored, since it still leads to this adapter when the ports are numbered anew.
  const option = ({ path, stablePath, maker, description }: Port): ReturnType<typeof message> => ({
    label: $(
      el(
        "div",
        "rs485-port",
        el("div", "", el("b", "", path), " ", maker ?? description),
        stablePath && el("small", "", stablePath),
      ),
    ),
    onselect: () => form.set("port", stablePath ?? path),
  });
  const open = async (): Promise<void> => {
    const options = await call<{ ports: Port[] }>("GET", "ports").then(
      ({ ports }) => (ports.length > 0 ? ports.map(option) : [message(NONE)]),
      (error: unknown) => [message(asFault(error).text)],
    );
    const row = picker.parentElement;
    if (menu || !row?.offsetWidth) return;
    menu = RED.popover.menu({ options, width: row.offsetWidth, maxHeight: 300, onclose: () => (menu = undefined) });
    menu.show({ target: $(row) });
  };
  const picker = button([icon("search")], () => void open(), { en: "List the ports", zh: "列出串口" });
  picker.dataset.action = "list-ports";
  form.closed.on(() => menu?.hide());
  followPorts(form);
  return picker;
}
