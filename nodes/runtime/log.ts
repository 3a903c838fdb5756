import type { NodeAPI } from "node-red";
import type { Notice } from "../../lib/base/notice";
import { languageOf, type Language } from "../../lib/base/text";

/** The language of the log and of errors: `lang` in Node-RED's settings, or else the system's. */
export function serverLanguage(RED: NodeAPI): Language {
  const { lang } = RED.settings as { lang?: unknown };
  return languageOf(
    typeof lang === "string" ? lang : process.env.LC_ALL || process.env.LC_MESSAGES || process.env.LANG,
  );
}

/** For what concerns no one node. */
export function logNotice(RED: NodeAPI, { level, text }: Notice): void {
  RED.log[level](`[rs485-io] ${text[serverLanguage(RED)]}`);
}
