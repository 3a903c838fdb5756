import { isRecord } from "../base/fields";
import type { Command, CommandArgs } from "../plant/protocol";

/** What a command switches off, as commands that can start nothing, each under a name for what it stops. */
export function stopsIn({ name, args }: Command): [what: string, stop: Command][] {
  if (name === "module.write") {
    const [id, write] = args as CommandArgs<typeof name>;
    const offs = [...write.changes].filter(([, value]) => value === false);
    return offs.map((off) => [`${id} ${off[0]}`, { name, args: [id, { ...write, changes: new Map([off]) }] }]);
  }
  if (name === "block.command") {
    const [id, command, source] = args as CommandArgs<typeof name>;
    if (!isRecord(command)) return [];
    if (command.demand === false) return [[`${id} demand`, { name, args: [id, { demand: false }, source] }]];
    if (command.mode === "off") return [[`${id} mode`, { name, args: [id, { mode: "off" }, source] }]];
  }
  return [];
}
