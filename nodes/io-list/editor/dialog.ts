// A window over the editor. While it is open, nothing behind it can change.
import { button, el, say, type Content, type Words } from "../../editor";
import { MORE } from "./red";

export const CANCEL = { en: "Cancel", zh: "取消" };

export function footButton(name: string, label: Words, act: () => void, primary = false): HTMLButtonElement {
  const element = button([label], act);
  element.dataset.action = name;
  element.classList.toggle("primary", primary);
  return element;
}

export function showDialog(title: Words, body: readonly Content[], foot: readonly Content[]): HTMLDialogElement {
  const dialog = el(
    "dialog",
    "rs485-panel rs485-dialog",
    el("header", "", title),
    el("div", "rs485-dialog-body", ...body),
    el("footer", "", ...foot),
  );
  dialog.ariaLabel = say(title);
  // The editor's shortcuts would change the flows, or close the panel, behind it.
  MORE.keyboard.disable();
  dialog.addEventListener("close", () => {
    dialog.remove();
    MORE.keyboard.enable();
  });
  document.querySelector("#red-ui-editor")?.append(dialog);
  dialog.showModal();
  return dialog;
}
