// What the log says of the folder that holds the stored state, the journal and the history.
import { quote, type Text } from "../../base/text";

const EXAMPLE = 'rs485Io: { stateDir: "storage/rs485-io" }';

export const badSettings = (value: unknown): Text => ({
  en: `rs485Io cannot be ${quote(value)}. Write it in settings.js as in ${EXAMPLE}, and restart.`,
  zh: `rs485Io 不能是 ${quote(value)}。请在 settings.js 中按 ${EXAMPLE} 的形式填写，然后重启。`,
});

export const unknownKey = (key: string): Text => ({
  en: `rs485Io has no setting ${quote(key)}, so that has no effect. Write it in settings.js as in ${EXAMPLE}, and restart.`,
  zh: `rs485Io 没有设置项 ${quote(key)}，该项不起作用。请在 settings.js 中按 ${EXAMPLE} 的形式填写，然后重启。`,
});

export const badOwnProcess = (value: unknown): Text => ({
  en: `rs485Io.ownProcess cannot be ${quote(value)}, so it counts as true. Write true or false, with no quotes, and restart.`,
  zh: `rs485Io.ownProcess 不能是 ${quote(value)}，因此按 true 处理。请填写不带引号的 true 或 false，然后重启。`,
});

export const badPath = (name: string, value: unknown): Text => ({
  en:
    `${name} cannot be ${quote(value)}. Give a folder's path, in full or from the user directory, with no ~ before it, ` +
    "no space at either end and none of this package's own file names in it. Then restart.",
  zh: `${name} 不能是 ${quote(value)}。请给出文件夹的完整路径或相对于用户目录的路径：不要以 ~ 开头，首尾不要有空格，也不要包含本软件包自己的文件名。然后重启。`,
});

export const variableWins = (variable: string): Text => ({
  en: `${variable} and rs485Io.stateDir differ, and the variable counts. Remove one of them.`,
  zh: `${variable} 与 rs485Io.stateDir 不一致，以环境变量为准。请删除其中一个。`,
});

export const cannotMove = (folder: string, detail: string): Text => ({
  en: `The stored state, the journal and the history cannot be moved to ${folder} (${detail}). See that Node-RED may read and write both the old folder and this one, and that this one has room. Then restart.`,
  zh: `无法将保存的状态、事件日志和历史记录移到 ${folder}（${detail}）。请确认 Node-RED 可读写原文件夹和该文件夹，且该文件夹有剩余空间，然后重启。`,
});

export const staysIn = (why: Text, folder: string): Text => ({
  en: `${why.en} Until then the stored state, the journal and the history are kept in ${folder}.`,
  zh: `${why.zh}在此之前，保存的状态、事件日志和历史记录存放在 ${folder}。`,
});

export const keptIn = (folder: string): Text => ({
  en: `The stored state, the journal and the history are kept in ${folder}.`,
  zh: `保存的状态、事件日志和历史记录存放在 ${folder}。`,
});

export const otherFiles = (folder: string): Text => ({
  en: `${folder} holds a stored state, but not that of the last run, as when its volume has come back. It is used, and may lack a latch. So interlocks and latching alarms start latched, and modes are Off. Check the plant, then reset them.`,
  zh: `${folder} 中有保存的状态，但不是上次运行时的状态（例如其存储卷刚恢复挂载）。现使用该状态，其中可能缺少锁存记录，因此联锁和锁存型报警以锁存状态启动，模式为“停止”。请检查现场后再复位。`,
});

export const moved = (from: string, to: string): Text => ({
  en: `The stored state, the journal and the history in ${from} have been taken to ${to}.`,
  zh: `${from} 中保存的状态、事件日志和历史记录已转移到 ${to}。`,
});

export const setAside = (from: string, used: string, aside: string): Text => ({
  en: `Both ${from} and ${used} exist, and they differ. The second is used, and the first is kept as ${aside}. To use that instead, stop Node-RED and rename it.`,
  zh: `${from} 和 ${used} 同时存在且内容不同。现使用后者，前者已另存为 ${aside}。如需改用前者，请停止 Node-RED 后将其改名。`,
});

export const notAsLeft = (note: string, folder: string | undefined): Text => {
  const found = folder
    ? {
        en: `${note} says that the stored state is in ${folder}, but that is empty or gone. If its volume is not mounted, mount it and restart.`,
        zh: `${note} 表明状态保存在 ${folder}，但该文件夹为空或不存在。如果其存储卷未挂载，请挂载后重启。`,
      }
    : {
        en: `${note}, which says where the stored state is, cannot be read. See that rs485Io.stateDir names the right folder.`,
        zh: `无法读取记录状态保存位置的 ${note}。请确认 rs485Io.stateDir 指向正确的文件夹。`,
      };
  return {
    en: `${found.en} Interlocks and latching alarms start latched. Check the plant, then reset them.`,
    zh: `${found.zh}联锁和锁存型报警以锁存状态启动。请检查现场后再复位。`,
  };
};

export const noteFailed = (note: string, detail: string): Text => ({
  en: `${note} cannot be brought up to date (${detail}), so a volume that is not mounted may go unnoticed. Give Node-RED a user directory with room, in which it may write.`,
  zh: `无法更新 ${note}（${detail}），因此可能无法发现存储卷未挂载。请为 Node-RED 提供有剩余空间且可写的用户目录。`,
});

export const leftBehind = (folder: string, detail: string): Text => ({
  en: `The old files in ${folder} cannot be deleted (${detail}). Delete them, or interlocks may start latched for their sake.`,
  zh: `无法删除 ${folder} 中的旧文件（${detail}）。请将其删除，否则联锁可能因此以锁存状态启动。`,
});
