import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { helpOf, LOCALES } from "./help";
import { CONFIG_TYPES, groupOf, lookOf } from "./palette";
import { inProject, PACKAGE_NAME, type EditorScript } from "./project";

/**
 * The flow library finds a type only in an inline call of a `registerType` whose keys are bare and whose values are
 * literals. Node-RED runs this after the panel's script, which has the rest of the definition.
 */
function registration(type: string): string {
  const look = Object.entries(lookOf(type)).map(([key, value]) => `${key}: ${JSON.stringify(value)}`);
  return `<script type="text/javascript">rs485Io.registerType("${type}", { ${look.join(", ")} });</script>\n`;
}

/** Node-RED learns a node's type from the template's name. The panel's script fills the template. */
export function nodePage(type: string, addOns: readonly EditorScript[]): string {
  const scripts = [type, ...addOns.map(({ name }) => name)].map(
    (name) => `<script type="module" src="resources/${PACKAGE_NAME}/${name}.js"></script>\n`,
  );
  // Node-RED turns this input into its picker of config nodes before the panel's script runs.
  const reference = type === "io-panel" ? "group" : "bus";
  const input = CONFIG_TYPES.includes(type) ? "" : `<div hidden><input id="node-input-${reference}"></div>`;
  return `<script type="text/html" data-template-name="${type}"><div class="rs485-panel"></div>${input}</script>\n${scripts.join("")}${registration(type)}`;
}

/** Writes what Node-RED looks for beside a node's script: its page, its icon, and in each language its help and its group's name. */
export async function writeNodeFiles(type: string, addOns: readonly EditorScript[]): Promise<void> {
  const write = async (file: string, content: string | Buffer): Promise<void> => {
    const path = inProject("dist", "nodes", type, file);
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, content);
  };
  await write(`${type}.html`, nodePage(type, addOns));
  await write(`icons/${type}.svg`, await readFile(inProject("nodes", type, "icon.svg")));
  const group = groupOf(type);
  for (const locale of LOCALES) {
    const label = group && { [group.category]: group.label[locale === "zh-CN" ? "zh" : "en"] };
    if (label) await write(`locales/${locale}/${type}.json`, JSON.stringify({ palette: { label } }));
    await write(
      `locales/${locale}/${type}.html`,
      `<script type="text/markdown" data-help-name="${type}">\n${helpOf(type, locale)}\n</script>\n`,
    );
  }
}
