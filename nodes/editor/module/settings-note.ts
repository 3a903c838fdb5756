// What a panel says above its tabs when the settings that it shows are not simply those of its module.
import { joinTexts, type Text } from "../../../lib/base/text";
import { differences, isPartOf, sharedValues } from "../../../lib/flows/device-values";
import { moduleKey } from "../../../lib/flows/devices";
import { textOf } from "../../../lib/flows/values";
import { SETTINGS_GONE } from "../../../lib/io/device/stored-settings";
import type { Device } from "../devices";
import { button, el, type Content } from "../dom";
import type { Form } from "../form";
import { say } from "../language";
import { warning } from "../layout";
import { tagIndex } from "../tags";
import type { Sharing } from "./sharing";

const USE_FOR_ALL = { en: "Use these settings for all", zh: "全部采用此处的设置" };
const WILL_SAVE = {
  en: "Done saves these settings for every node of the module.",
  zh: "点击“完成”后，此处的设置将用于该模块的所有节点。",
};

/** Between its nodes, also those in a subflow's instances. A value that is bad by itself is marked in its field. */
function conflictOf({ node }: Form): Text | undefined {
  const own = tagIndex().devices.filter(({ nodes }) => nodes.some(({ source }) => source.id === node.id));
  return own.find(({ conflict }) => conflict?.code === "conflict")?.conflict?.text;
}

/** In release 0.2.0, each instance of a subflow could have settings of its own on the bus. One settings node ends that. */
function recordsToLose(device: Device): Text | undefined {
  if (device.settingsId !== undefined) return undefined;
  const { model, settings, records } = device;
  const lines = records.flatMap(({ address, record }) => {
    const own = sharedValues(model, [record]);
    if (isPartOf(own, settings)) return [];
    const paths = differences(sharedValues(model, [own, settings]), settings).map((path) =>
      path.replace("channels.", ""),
    );
    return `#${textOf(address)}: ${paths.join(", ")}`;
  });
  if (lines.length === 0 || device.isFixed) return undefined;
  return {
    en: `Some instances have further settings on the bus (${lines.join("; ")}). If you change the module's settings here, all instances get what this panel shows, and lose those.`,
    zh: `部分实例在总线中另有设置（${lines.join("；")}）。如果在此处更改模块的设置，所有实例都将采用本面板显示的设置，并失去这些设置。`,
  };
}

export function settingsNote(form: Form, sharing: Sharing): Content {
  const { home } = sharing;
  const isGone = home.isBroken || home.nodes.some((node) => home.lacksSettingsNode(node));
  const texts = [isGone ? SETTINGS_GONE : conflictOf(form), recordsToLose(home)].filter((text) => text !== undefined);
  if (texts.length === 0) return undefined;
  const useForAll = button([USE_FOR_ALL], () => {
    sharing.insist();
    note.replaceChildren(say(WILL_SAVE));
  });
  const note = el("div", "rs485-warning rs485-stray", joinTexts(texts), useForAll);
  return note;
}

/** Beside a subflow's instance, a node has the settings that all instances share. */
export function sharedWithInstances(form: Form, sharing: Sharing): HTMLElement {
  return warning(form, () => {
    const { target } = sharing;
    if (!target.isFixed) return undefined;
    const { flows, modules, model } = target;
    const places = target.linkedNodes().flatMap((node) => flows.placesOf(node));
    const others = places.filter((place) => !modules.includes(moduleKey(place, place) ?? ""));
    const list = [...new Set(others.map(({ address }) => `#${textOf(address)}`))].join(", ");
    if (list === "") return undefined;
    return {
      en: `This module belongs to an instance of a subflow, and all instances have the same settings. A change here also changes ${model.name} ${list}.`,
      zh: `该模块属于某个子流程实例，而所有实例的设置相同。在此处更改也会改变 ${model.name} ${list}。`,
    };
  });
}
