// Reads what a request carries, by the rules that nodes and panels use. Each function throws a `Fault`.
import { modelTitle } from "../../lib/base/model-title";
import { Fault } from "../../lib/base/fault";
import {
  choice,
  readFields,
  readGroup,
  required,
  settingsFault,
  words,
  type Field,
  type Problem,
} from "../../lib/base/fields";
import { joinTexts, quote, type Text } from "../../lib/base/text";
import { readBusSettings, type BusSettings } from "../../lib/bus/settings";
import { addressField } from "../../lib/io/device/settings";
import { NODE_MODELS } from "../../lib/devices";
import type { Channel, ChannelKind, Model } from "../../lib/devices/model";
import type { Quirks } from "../../lib/devices/parameters";
import type { PlantClient } from "../../lib/link/client";
import type { ModuleAddress } from "../../lib/plant/protocol";
import type { Input } from "./route";

const MOST_PLACES = 255;

export const badRequest = (text: Text): Fault => new Fault("bad-request", text);

export function checked<T>(read: (problems: Problem[]) => T | undefined): T {
  const problems: Problem[] = [];
  const value = read(problems);
  if (value === undefined || problems.length > 0) throw badRequest(settingsFault(problems).text);
  return value;
}

export function need<T>(field: Field<T>, value: unknown): T {
  return checked((problems) => readFields({ value: required(field) }, { value }, problems).value as T | undefined);
}

/** @returns the model, to check the rest of the request against, and the module as the plant is told of it */
export function needPlace(
  source: unknown,
  models: readonly Model[] = NODE_MODELS,
): { readonly model: Model; readonly module: ModuleAddress } {
  const { model: given, address } = (source ?? {}) as Input;
  const name = need(
    choice(
      { en: "Model", zh: "型号" },
      models.map((model) => model.name),
    ),
    given,
  );
  const model = checked(() => models.find((candidate) => candidate.name === name));
  return { model, module: { model: name, address: need(addressField(model), address) } };
}

export function needPlaces(source: unknown = []): ModuleAddress[] {
  if (Array.isArray(source) && source.length <= MOST_PLACES) return source.map((place) => needPlace(place).module);
  throw badRequest({
    en: `"modules" must be a list of up to ${MOST_PLACES} models with their addresses.`,
    zh: `"modules" 必须是不超过 ${MOST_PLACES} 项的列表，每项包含型号和地址。`,
  });
}

export function needChannel(model: Model, kinds: readonly ChannelKind[], given: unknown): Channel {
  const channels = model.channels.filter(({ kind }) => kinds.includes(kind));
  const channel = channels.find(({ id }) => id === given);
  if (channel) return channel;
  const list = channels.map(({ id }) => id).join(", ") || "–";
  throw badRequest({
    en: `The ${model.name} has no such channel as ${quote(given)} for this. Give one of: ${list}.`,
    zh: `${modelTitle(model.name).zh} 没有适用于此操作的通道 ${quote(given)}。可用的通道：${list}。`,
  });
}

export function needQuirks(model: Model, source: unknown): Quirks {
  return checked((problems) =>
    readFields(
      model.quirks,
      readGroup(source, Object.keys(model.quirks), problems, { path: "quirks.", name: "quirks" }),
      problems,
    ),
  );
}

/** Only a deploy resolves a `${VAR}`, so a bus that has one in its settings is opened with its deployed settings. */
export async function needBus(
  plant: PlantClient,
  config: Input,
): Promise<{ readonly id: string; readonly settings: BusSettings }> {
  const id = need(words({ en: "The bus node's id", zh: "总线节点的 id" }, 100), config.id);
  const { settings, problems } = readBusSettings(config);
  if (settings) return { id, settings };
  const wrong = problems.filter(({ variable }) => !variable);
  if (wrong.length > 0) throw badRequest(joinTexts([{ en: "Bus:", zh: "总线：" }, settingsFault(wrong).text]));
  const running = await plant.query("bus.settings", id);
  if (running) return { id, settings: running };
  throw badRequest({
    en: "This bus's settings hold a variable, which has a value only in a running flow. Deploy first.",
    zh: "该总线的设置中含有变量，变量只在运行中的流程里才有值。请先部署。",
  });
}
