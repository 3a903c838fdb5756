// The settings of each channel, and the overrides for what the manual leaves open.
import { isBlank, type Fields } from "../../../lib/base/fields";
import type { Text } from "../../../lib/base/text";
import { fieldsOf, NAME_FIELD, TEXT_FIELD } from "../../../lib/io/device/channel-fields";
import { converterOf, type Channel, type ChannelKind, type Model } from "../../../lib/devices/model";
import { textOf } from "../../../lib/flows/values";
import { el, type Content } from "../dom";
import type { Form } from "../form";
import { say } from "../language";
import { fold, heading, liveText, table, tip } from "../layout";
import type { Tab } from "../tabs";
import { settingControl, settingRow, type Setting } from "./setting-controls";
import { AS_STORED, displayOf, FOUND_OUT } from "./setting-words";

export const KIND_HEADINGS: Readonly<Record<ChannelKind, Text>> = {
  analog: { en: "Analog inputs", zh: "模拟量输入" },
  input: { en: "Inputs", zh: "开关量输入" },
  relay: { en: "Relays", zh: "继电器" },
};

export const settingsIn = (group: string, fields: Fields, blank?: Text): Setting[] =>
  Object.entries(fields).map(([key, field]) => ({ group, key, field, blank }));

/** What Node-RED does for a channel, and what the module stores. "On timeout" and the text have places of their own. */
function settingsOfChannel(channel: Channel): { own: Setting[]; stored: Setting[] } {
  const group = `channels.${channel.id}.`;
  const withFullScale = (setting: Setting): Setting =>
    setting.key === "rawMax" ? { ...setting, blank: String(converterOf(channel).fullScale) } : setting;
  return {
    own: settingsIn(group, fieldsOf(channel))
      .filter(({ key }) => !(key in channel.stored) && key !== "text")
      .map(withFullScale),
    stored: settingsIn(group, channel.stored, AS_STORED).filter(({ key }) => key !== "onTimeout"),
  };
}

/** Inputs are many and have few settings, so each gets one line. */
function channelTable(form: Form, channels: readonly Channel[]): HTMLElement {
  const lines = channels.map((channel) => ({
    id: channel.id,
    settings: Object.values(settingsOfChannel(channel)).flat(),
  }));
  const headings = (lines[0]?.settings ?? []).map(
    ({ key, field }) =>
      say(field.label) + (displayOf({ key, field }).unit ? ` (${displayOf({ key, field }).unit})` : ""),
  );
  const cells = lines.map(({ id, settings }) => [id, ...settings.map((setting) => settingControl(form, setting))]);
  return table(`40px minmax(0, 1fr) 44px repeat(${headings.length - 2}, 110px)`, ["", ...headings], cells);
}

/** The settings that are not blank, in a few words. */
export function summary(form: Form, settings: readonly Setting[]): string {
  const parts = settings.flatMap(({ group, key, field }) => {
    const value = form.get(group + key);
    const { options, unit = "", brief } = displayOf({ key, field });
    if (isBlank(value)) return [];
    const shown = `${say(options?.[textOf(field.parse(value))] ?? textOf(value))} ${unit}`.trim();
    if (brief) return brief(shown, (other) => textOf(form.get(group + other))) || [];
    return !options && value === true
      ? say(field.label)
      : say({ en: `${field.label.en}: ${shown}`, zh: `${field.label.zh}：${shown}` });
  });
  return parts.join(" · ");
}

function channelFold(form: Form, channel: Channel): HTMLElement {
  const { own, stored } = settingsOfChannel(channel);
  const title = [
    el("b", "", channel.id),
    liveText(form, "", () => textOf(form.get(`channels.${channel.id}.name`))),
    liveText(form, "rs485-hint", () => summary(form, [...stored, ...own])),
  ];
  const rows = (settings: Setting[]): HTMLElement[] => settings.map((setting) => settingRow(form, setting));
  const element = fold(
    title,
    ...rows(own),
    stored.length > 0 && heading({ en: "Stored in the module", zh: "保存在模块中" }),
    ...rows(stored),
  );
  element.dataset.channel = channel.id;
  return element;
}

/** Few users need these, so they are folded away together. */
function textsPart({ channels }: Model, form: Form): HTMLElement {
  const cells = channels.map(({ id }) => [
    id,
    liveText(form, "", () => textOf(form.get(`channels.${id}.name`))),
    settingControl(form, { group: `channels.${id}.`, key: "text", field: TEXT_FIELD }),
  ]);
  return fold(
    [{ en: "Texts for the operator's page and the I/O list", zh: "操作员页面和 I/O 点表中的说明" }],
    table("40px minmax(0, 1fr) minmax(0, 2fr)", ["", NAME_FIELD.label, TEXT_FIELD.label], cells),
  );
}

function quirksPart(model: Model, form: Form): Content[] {
  const settings = settingsIn("quirks.", model.quirks, FOUND_OUT);
  if (settings.length === 0) return [];
  const advice = {
    en: "The manual leaves these open. Choose one only if the node asks for it, or if a check on the module shows it.",
    zh: "手册对以下各项未作明确说明。仅当节点提示，或经实测确认时才需要选择。",
  };
  const title = [
    { en: "Byte and word order", zh: "字节顺序与字序" },
    liveText(form, "rs485-hint", () => summary(form, settings)),
  ];
  return [fold(title, tip(advice), ...settings.map((setting) => settingRow(form, setting)))];
}

export function channelsTab(model: Model, form: Form): Tab {
  const groups = [...new Set(model.channels.map(({ kind }) => kind))].flatMap((kind) => {
    const channels = model.channels.filter((channel) => channel.kind === kind);
    return [
      heading(KIND_HEADINGS[kind]),
      ...(kind === "input" ? [channelTable(form, channels)] : channels.map((channel) => channelFold(form, channel))),
    ];
  });
  const advanced = [heading({ en: "Advanced", zh: "高级" }), textsPart(model, form), ...quirksPart(model, form)];
  return { id: "channels", label: { en: "Channels", zh: "通道" }, content: [...groups, ...advanced] };
}
