// What the user is told about the history.
import { Fault } from "../../base/fault";
import type { Text } from "../../base/text";

const IN_MEMORY = {
  en: "The last hour is kept in memory only, and a restart loses it.",
  zh: "仅在内存中保留最近一小时，重启后将会丢失。",
};

const failed = (cause: Text, remedy: Text): Fault =>
  new Fault("history-failed", {
    en: `${cause.en} ${IN_MEMORY.en} ${remedy.en}`,
    zh: `${cause.zh}${IN_MEMORY.zh}${remedy.zh}`,
  });

export const historyFailed = (folder: string | undefined, detail: string): Fault =>
  failed(
    {
      en: `The history${folder ? ` in ${folder}` : ""} cannot be used (${detail}).`,
      zh: `无法使用${folder ? ` ${folder} 中的` : ""}历史记录（${detail}）。`,
    },
    {
      en: "Give Node-RED a user directory, or a stateDir, with room and in which it may write.",
      zh: "请为 Node-RED 提供有剩余空间且可写的用户目录或 stateDir。",
    },
  );

export const nearlyFull = (folder: string, megabytes: number): Fault =>
  failed(
    {
      en: `The history is not written, because the disk of ${folder} has less than ${megabytes} MB free.`,
      zh: `${folder} 所在磁盘的剩余空间不足 ${megabytes} MB，因此不再写入历史记录。`,
    },
    { en: "Make room on that disk.", zh: "请清理该磁盘。" },
  );

export const historyStalled = (): Fault =>
  failed(
    { en: "The history's disk does not answer.", zh: "历史记录所在的磁盘没有响应。" },
    { en: "Check the disk or SD card.", zh: "请检查磁盘或 SD 卡。" },
  );

export const historyReadOnly = (): Fault =>
  failed(
    {
      en: "The history is not written, because Node-RED's settings have readOnly: true.",
      zh: "由于 Node-RED 设置了 readOnly: true，历史记录不会写入磁盘。",
    },
    { en: "Remove that setting to keep it.", zh: "如需保留，请删除该设置。" },
  );

export const laterHistory = (path: string, version: number): Fault =>
  failed(
    {
      en: `${path} has format version ${version}, from a later version of this package, so the history's files are left as they are.`,
      zh: `${path} 的格式版本为 ${version}，来自本软件包的更新版本，因此历史记录文件保持不变。`,
    },
    { en: "Upgrade the package, or move that folder away.", zh: "请升级本软件包，或将该文件夹移走。" },
  );

export const damagedFile = (path: string): Text => ({
  en: `A part of ${path} is damaged, and shows as a gap in the history. Unless the power was cut on that day, check the disk or SD card.`,
  zh: `${path} 有部分内容损坏，在历史记录中显示为空白。如果当天没有断电，请检查磁盘或 SD 卡。`,
});

export const historyBusy = (): Fault =>
  new Fault("queue-full", {
    en: "Too many queries are waiting for the history. Wait for an answer before asking again.",
    zh: "等待历史记录应答的查询过多。请收到应答后再查询。",
  });

export const notRecorded = (shownName: string): Fault =>
  new Fault("bad-tag", {
    en: `No history is kept for ${shownName}. Tick "Keep history" in an io-events node that reaches it, or show it on an io-panel. A state, such as Pump/latched, is kept only if an io-panel lists it.`,
    zh: `未保留 ${shownName} 的历史记录。请在作用范围包含它的 io-events 节点中勾选“保留历史”，或在 io-panel 上显示它。状态标签（如 Pump/latched）须列入 io-panel 的标签列表才会保留。`,
  });

export const HISTORY_WRITTEN_AGAIN = { en: "The history is being written again.", zh: "历史记录已恢复写入。" };
