// The module's parameters beside the panel's.
import type { Model } from "../../../lib/devices/model";
import type { Parameters } from "../../../lib/devices/parameters";
import { parametersOf, valueOf, type Parameter } from "../../../lib/commissioning/parameter-list";
import { differences } from "../../../lib/commissioning/parameter-verdict";
import { el, icon, say, textOf, type Words } from "../../editor";
import { displayOf } from "../../editor/module/setting-words";
import { grid, gridLine } from "./parts";

const HEADINGS = ["", { en: "Parameter", zh: "参数" }, { en: "Module", zh: "模块" }, { en: "Panel", zh: "面板" }];

function shown(parameter: Parameter, value: unknown): Words {
  const { options, unit = "" } = displayOf(parameter);
  return `${say(options?.[textOf(value)] ?? textOf(value))} ${unit}`.trim();
}

/** @param stored undefined until the module has been read */
export function parameterTable(model: Model, stored: Parameters | undefined, panel: Parameters): HTMLElement {
  const different = stored ? differences(model, stored, panel).map(({ path }) => path) : [];
  const lines = parametersOf(model).map((parameter, index, all) => {
    const theirs = valueOf(stored, parameter);
    const ours = valueOf(panel, parameter);
    const isDifferent = different.includes(parameter.path);
    const line = gridLine(
      parameter.channel !== all[index - 1]?.channel && el("b", "", parameter.channel),
      parameter.field.label,
      theirs !== undefined ? shown(parameter, theirs) : stored ? "?" : "",
      ours === undefined
        ? el("span", "rs485-faint", "–")
        : el("span", "", isDifferent && icon("arrow-left"), shown(parameter, ours)),
    );
    line.dataset.parameter = parameter.path;
    line.classList.toggle("rs485-differs", isDifferent);
    return line;
  });
  const table = grid(HEADINGS, lines);
  table.classList.add("rs485-parameters");
  return table;
}
