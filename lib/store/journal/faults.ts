// What the user is told about the journal.
import { Fault } from "../../base/fault";
import type { Text } from "../../base/text";
import type { NewEvent } from "../../events/event";
import type { Retention } from "../../events/query";

const IN_MEMORY = {
  en: "The newest events are kept in memory only, and a restart loses them.",
  zh: "最新的事件仅保存在内存中，重启后将会丢失。",
};

export const diskFailed = (folder: string | undefined, detail: string): Fault =>
  new Fault("journal-failed", {
    en: `The journal${folder ? ` in ${folder}` : ""} cannot be used (${detail}). ${IN_MEMORY.en} Give Node-RED a user directory, or a stateDir, with room and in which it may write.`,
    zh: `无法使用${folder ? ` ${folder} 中的` : ""}事件日志（${detail}）。${IN_MEMORY.zh}请为 Node-RED 提供有剩余空间且可写的用户目录或 stateDir。`,
  });

export const diskStalled = (): Fault =>
  new Fault("journal-failed", {
    en: `The journal's disk does not answer. ${IN_MEMORY.en} Check the disk or SD card.`,
    zh: `事件日志所在的磁盘没有响应。${IN_MEMORY.zh}请检查磁盘或 SD 卡。`,
  });

export const readOnly = (): Fault =>
  new Fault("journal-failed", {
    en: `The journal is not written, because Node-RED's settings have readOnly: true. ${IN_MEMORY.en} Remove that setting to keep them.`,
    zh: `由于 Node-RED 设置了 readOnly: true，事件日志不会写入磁盘。${IN_MEMORY.zh}如需保留，请删除该设置。`,
  });

export const laterVersion = (path: string, version: number): Fault =>
  new Fault("journal-failed", {
    en: `${path} has format version ${version}, from a later version of this package, so the journal's files are left as they are. ${IN_MEMORY.en} Upgrade the package, or move that folder away.`,
    zh: `${path} 的格式版本为 ${version}，来自本软件包的更新版本，因此事件日志文件保持不变。${IN_MEMORY.zh}请升级本软件包，或将该文件夹移走。`,
  });

export const limitsLost = (path: string): Fault =>
  new Fault("journal-failed", {
    en: `The journal's limits in ${path} cannot be read, so the highest limits apply. Set the days and the size again in the sidebar.`,
    zh: `无法读取 ${path} 中的事件日志保留设置，因此按最大值保留。请在侧边栏中重新设置天数和大小。`,
  });

export const badRow = (path: string, line: number): Text => ({
  en: `Line ${line} of ${path} is not a valid row of the journal, and is passed over. The other rows are kept. If you did not edit the file, check the disk or SD card.`,
  zh: `${path} 的第 ${line} 行不是有效的事件日志记录，已跳过，其他记录不受影响。如果您没有编辑过该文件，请检查磁盘或 SD 卡。`,
});

export const tooManyQueries = (): Fault =>
  new Fault("queue-full", {
    en: "Too many queries are waiting for the journal. Wait for an answer before asking again.",
    zh: "等待事件日志应答的查询过多。请收到应答后再查询。",
  });

export const WRITTEN_AGAIN = { en: "The journal is being written again.", zh: "事件日志已恢复写入。" };

export const gapEvent = (rows: number): NewEvent => ({
  kind: "system",
  name: "journal",
  value: rows,
  text: {
    en: `${rows} rows are missing from the journal, because it could not be written.`,
    zh: `由于无法写入，事件日志缺失 ${rows} 行。`,
  },
});

export const retentionEvent = ({ days, megabytes }: Retention, by: string): NewEvent => ({
  kind: "setting",
  name: "journal",
  by,
  text: {
    en: `The journal is kept for ${days} ${days === 1 ? "day" : "days"} or ${megabytes} MB.`,
    zh: `事件日志保留 ${days} 天或 ${megabytes} MB。`,
  },
});
