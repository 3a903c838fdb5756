// The plant's own process. `link/own-process.ts` starts it with the log's language and Node-RED's user directory.
import { writeSync } from "node:fs";
import { Intake } from "../base/intake";
import { systemClock } from "../base/system-clock";
import { languageOf } from "../base/text";
import { Plant } from "./plant";
import { CLOCK_ORIGIN, shifted } from "./process-time";
import { awaitTurn } from "./process-turn";
import type { Request } from "./protocol";
import { PlantServer } from "./server";

const STDOUT = 1;
const STDERR = 2;

const ANOTHER_RUNS = {
  en: "Another I/O process uses the same user directory, and may hold the ports and write the stored state. Stop the other Node-RED, or give each its own user directory.",
  zh: "另一个 I/O 进程正在使用同一用户目录，可能占用串口并写入保存的状态。请停止另一个 Node-RED，或让它们使用各自的用户目录。",
};

const [language, userDir = ""] = process.argv.slice(2);
const intake = new Intake(systemClock);
const plant = new Plant(systemClock);
// A send fails only when Node-RED has ended, which the standard input tells.
const server = new PlantServer(plant, (batch) => process.send?.(batch, () => undefined));

/** Node-RED logs what comes on standard error. If it is gone, the line goes where its log went. */
function writeLastLine(line: string): void {
  try {
    writeSync(STDERR, `${line}\n`);
  } catch {
    writeSync(STDOUT, `[rs485-io] ${line}\n`);
  }
}

/** Every end but a kill comes here. The last message that Node-RED sent may be an "off". */
function exiting(): void {
  intake.takeAll();
  for (const { level, text } of server.exit()) if (level !== "info") writeLastLine(text[languageOf(language)]);
}

async function run(): Promise<void> {
  if (userDir && !(await awaitTurn(userDir))) plant.said.emit({ level: "error", text: ANOTHER_RUNS });
  process.on("message", (request: Request) => intake.add(() => server.receive(shifted(request, -CLOCK_ORIGIN))));
  server.watchFlows();
}

process.on("exit", exiting);
// systemd and pm2 signal every process of a service. Node-RED gets the same signal, and then shuts the plant down.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP", "SIGUSR2", "SIGBREAK"]) process.on(signal, () => undefined);
// Node-RED writes here as it exits, and the pipe closes if it is killed. Its last requests are read first.
for (const event of ["data", "end", "error"]) process.stdin.on(event, () => setImmediate(() => process.exit(0)));
void run();
