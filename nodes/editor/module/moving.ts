// What the panel says and offers when its bus or address names another module.
import { differences, sharedValues } from "../../../lib/flows/device-values";
import { button, el, type Content } from "../dom";
import type { Form } from "../form";
import { liveText, row, showWhen } from "../layout";
import type { Sharing } from "./sharing";

const MOST_NAMED = 6;

function alongRow(form: Form, sharing: Sharing): HTMLElement {
  const box = el("input", "rs485-move-along");
  box.type = "checkbox";
  box.addEventListener("change", () => (sharing.movesAlong = box.checked));
  const caption = liveText(form, "", () => {
    const count = sharing.companions.length;
    const { name } = sharing.home;
    return {
      en: `Also move the ${count === 1 ? "other node" : `${count} other nodes`} of ${name} on this tab`,
      zh: `同时移动本流程中 ${name} 的另外 ${count} 个节点`,
    };
  });
  return row(form, { when: () => sharing.companions.length > 0 }, el("label", "rs485-check", box, caption));
}

function choice(form: Form, sharing: Sharing): HTMLElement {
  const text = liveText(form, "", () => {
    const { target, setAside = {} } = sharing;
    const paths = differences(setAside, sharedValues(target.model, [form.values]));
    const shown = paths.slice(0, MOST_NAMED).map((path) => path.replace("channels.", ""));
    const list = shown.join(", ") + (paths.length > MOST_NAMED ? ", …" : "");
    return {
      en: `${target.name} already has settings, and the panel now shows those. With Done, this node gives up its own, which differ in ${list}.`,
      zh: `${target.name} 已有自己的设置，面板现在显示的是这些设置。点击“完成”后，本节点将放弃原有设置，二者的差异在于 ${list}。`,
    };
  });
  const use = button([{ en: "Use this node's settings instead", zh: "改用此节点的设置" }], () =>
    form.setAll(sharing.setAside ?? {}),
  );
  return showWhen(form, el("div", "rs485-warning rs485-choice", text, use), () => sharing.setAside !== undefined);
}

export const movingParts = (form: Form, sharing: Sharing): Content[] => [
  alongRow(form, sharing),
  choice(form, sharing),
];
