// Runs the command `rs485-io` with each of its flags. command.json holds what release 0.2.0 did.
import { Readable } from "node:stream";
import { join } from "node:path";
import { run } from "../../../bin/command";
import { FIXTURES } from "../fixtures";

/** @param line the arguments. A word with a file's ending names a file in `0.2.0/io-list`. */
export function command(line: string, stdin = "") {
  const args = line.split(" ").map((word) => (/\.\w+$/.test(word) ? join(FIXTURES, "0.2.0", "io-list", word) : word));
  return run(args, "en", () => Readable.from([Buffer.from(stdin)]));
}

const LIST = "model,address,terminal,name\nS7244,1,DI1,door\n";

/** Notes the exit code, and which of these words the output has. */
const outcome = (line: string, words: string[], stdin?: string) => async () => {
  const { code, output, messages } = await command(line, stdin);
  const has = words.filter((word) => output.includes(word));
  return { code, has, ...(code !== 0 && { output, saysWhy: messages.length > 0 }) };
};

const FLAGS = ["flow", "list", "sheet", "--page", "--into", "--lang", "--help"];

export const COMMAND_SCENES = {
  "--help": outcome("--help", FLAGS),
  "-h": outcome("-h", FLAGS),
  "flow from standard input": outcome("flow -", ['"s7244-io"', '"door"', '"io-panel"'], LIST),
  "flow --page": outcome("flow - --page", ['"s7244-io"', '"io-panel"', '"ui-group"'], LIST),
  "flow --into": outcome("flow list.en.csv --into flows.json", ['"io-alarm"', '"io-interlock"']),
  "list --lang en": outcome("list flows.json --lang en", ["terminal", "端子"]),
  "list --lang zh": outcome("list flows.json --lang zh", ["terminal", "端子"]),
  sheet: outcome("sheet flows.json", ["</html>", "Pump 1", "Well high"]),
  "a refused list": outcome("flow -", [], LIST.replace("DI1", "DI9")),
  "a missing file": outcome("list none.json", []),
  "an unknown command": outcome("print flows.json", []),
  "another command's flag": outcome("list flows.json --page", []),
};
