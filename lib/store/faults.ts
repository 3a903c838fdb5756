// What the user is told about the state file.
import { Fault } from "../base/fault";
import { quote, type Text } from "../base/text";

/** No more entries than these are named in one line of the log. */
const MOST_NAMED = 20;

const STARTS_SAFE: Text = {
  en:
    "Interlocks and latching alarms start latched. Check the plant, then reset them. " +
    "Setpoints are unknown until they are set again, and counters start from 0.",
  zh: "联锁和锁存型报警以锁存状态启动。请检查现场后再复位。设定值在重新设定之前为未知，计数器从 0 开始。",
};

const keptAs = (copy: string | undefined): Text =>
  copy ? { en: ` The file is kept as ${copy}.`, zh: `原文件已另存为 ${copy}。` } : { en: "", zh: "" };

/** @param copy where the file was copied to, if that was possible */
export function damaged(path: string, why: Text, copy: string | undefined): Fault {
  const kept = copy
    ? { en: `It is kept as ${copy}.`, zh: `原文件已另存为 ${copy}。` }
    : { en: "It is left as it is: mend or remove it, and restart.", zh: "原文件保持不变：请修复或删除后重启。" };
  return new Fault("state-damaged", {
    en: `The stored state in ${path} cannot be used: ${why.en}. ${kept.en} Every block has lost its state. ${STARTS_SAFE.en}`,
    zh: `无法使用 ${path} 中保存的状态：${why.zh}。${kept.zh}所有功能块的状态均已丢失。${STARTS_SAFE.zh}`,
  });
}

export interface BadEntry {
  readonly id: string;
  /** Its node's name, if that runs and has one. */
  readonly name: string | undefined;
  readonly problem: Text;
}

export function entriesLost(path: string | undefined, entries: readonly BadEntry[], copy?: string): Fault {
  const list = (language: keyof Text): string[] => [
    ...entries
      .slice(0, MOST_NAMED)
      .map(({ id, name, problem }) => `${quote(id)}${name ? ` (${name})` : ""}: ${problem[language]}`),
    ...(entries.length > MOST_NAMED ? [`+${entries.length - MOST_NAMED}`] : []),
  ];
  return new Fault("state-damaged", {
    en:
      `Some of the stored state in ${path} cannot be used. ${list("en").join("; ")}.${keptAs(copy).en} ` +
      `Only the nodes with these ids have lost their state. ${STARTS_SAFE.en}`,
    zh:
      `${path} 中保存的部分状态无法使用。${list("zh").join("；")}。${keptAs(copy).zh}` +
      `只有这些 ID 对应的节点丢失了状态。${STARTS_SAFE.zh}`,
  });
}

export function partLost(path: string, copy: string | undefined): Fault {
  return new Fault("state-damaged", {
    en:
      `A list in ${path}, such as "lost", is missing or damaged.${keptAs(copy).en} ` +
      `The blocks that have no entry in the file may have lost their state. ${STARTS_SAFE.en}`,
    zh:
      `${path} 中的某个列表（例如 "lost"）缺失或已损坏。${keptAs(copy).zh}` +
      `文件中没有条目的功能块可能丢失了状态。${STARTS_SAFE.zh}`,
  });
}

export function outdated(path: string): Fault {
  return new Fault("state-damaged", {
    en:
      `The stored state in ${path} may be out of date, because a save failed or the state was kept elsewhere for a time. ` +
      "Every interlock and latching alarm starts latched. Check the plant and the setpoints, then reset them.",
    zh:
      `${path} 中保存的状态可能已过时，因为曾有保存失败，或状态曾保存在别处。` +
      "所有联锁和锁存型报警均以锁存状态启动。请检查现场和设定值后再复位。",
  });
}

export function missing(path: string): Fault {
  return new Fault("state-damaged", {
    en: `The stored state that should be in ${path} is missing, so every block has lost its state. ${STARTS_SAFE.en}`,
    zh: `应保存在 ${path} 中的状态不存在，所有功能块的状态均已丢失。${STARTS_SAFE.zh}`,
  });
}

export function lastSaveLost(path: string): Fault {
  return new Fault("state-damaged", {
    en:
      `The last save of ${path} was cut short, as by a power cut or a full disk, so the state before it is used. ` +
      "An interlock or alarm that latched just before the end is not latched now. Check the plant.",
    zh:
      `${path} 的最后一次保存被中断（例如断电或磁盘已满），因此使用此前的状态。` +
      "在停止前一刻锁存的联锁或报警现在未锁存。请检查现场。",
  });
}

export function unsaved(path: string | undefined, detail: string): Fault {
  return new Fault("state-unsaved", {
    en:
      `The state of alarms, interlocks and other blocks cannot be saved${path ? ` in ${path}` : ""} (${detail}), so a restart ` +
      "would forget it. Give Node-RED a user directory, or a stateDir, with room and in which it may write.",
    zh:
      `无法${path ? `在 ${path} 中` : ""}保存报警、联锁等功能块的状态（${detail}），重启后将会丢失。` +
      "请为 Node-RED 提供有剩余空间且可写的用户目录或 stateDir。",
  });
}

export function savedInReserve(path: string, detail: string): Fault {
  return new Fault("state-unsaved", {
    en:
      `The disk with ${path} is full (${detail}). The state is saved in the room that was kept in reserve, ` +
      "so nothing is lost yet. Make room on the disk, and leave the reserve's files where they are.",
    zh: `${path} 所在的磁盘已满（${detail}）。状态已保存在预留空间中，目前没有丢失。请清理磁盘空间，但不要删除预留文件。`,
  });
}

export function notSavedReadOnly(): Fault {
  return new Fault("state-unsaved", {
    en:
      "The state of alarms and interlocks is not saved, because Node-RED's settings have readOnly: true. " +
      "A restart would forget every latch, setpoint and total. Remove that setting to keep them.",
    zh: "由于 Node-RED 设置了 readOnly: true，报警和联锁的状态不会保存，重启后所有锁存、设定值和累计值都将丢失。如需保留，请删除该设置。",
  });
}
