// The plant's own process. `link/own-process.ts` starts it with the log's language and Node-RED's user directory.
import { writeSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { Intake } from "../base/intake";
import { systemClock } from "../base/system-clock";
import { languageOf } from "../base/text";
import { Plant } from "./plant";
import { CLOCK_ORIGIN, shifted } from "./process-time";
import { awaitTurn } from "./process-turn";
import type { Request } from "./protocol";
import { PlantServer } from "./server";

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

/** Requests wait until the plant before this one has ended. */
let hasWaited = false;
const isOpen = (): boolean => hasWaited;

/** Node-RED logs what comes on standard error. If it is gone, the line goes where its log went. */
function writeLastLine(line: string): void {
  try {
    writeSync(STDERR, `${line}\n`);
  } catch {
    // Unlike a plain write, this does not throw if nobody reads there either. The last save is yet to end.
    console.log(`[rs485-io] ${line}`);
  }
}

/** Every end but a kill comes here, a crash of this process too. */
function exiting(): void {
  for (const { level, text } of server.exit()) if (level !== "info") writeLastLine(text[languageOf(language)]);
}

/** Pongs do not wait behind a burst of commands, or each side would take the other for dead. */
function receive(request: Request): void {
  if (request.type === "pong") server.receive({ type: "pong", idle: request.idle && intake.isIdle });
  else intake.add(() => server.receive(shifted(request, -CLOCK_ORIGIN)), isOpen);
}

async function run(): Promise<void> {
  // Node-RED writes here as it exits, and the pipe closes if it is killed.
  const nodeRedEnded = new Promise((resolve) => {
    for (const event of ["data", "end", "error"]) process.stdin.on(event, resolve);
  });
  const hasTurn = !userDir || (await awaitTurn(userDir));
  // The other plant may be that of a newer Node-RED, and is left in peace.
  if (!hasTurn && !process.connected) process.exit(0);
  if (!hasTurn) plant.said.emit({ level: "error", text: ANOTHER_RUNS });
  hasWaited = true;
  intake.wake();
  server.watchFlows();
  await nodeRedEnded;
  // The last request that Node-RED sent may be an "off", and may not have been read yet.
  await nextTurn();
  await nextTurn();
  intake.takeAll();
  await server.shutDownAlone();
  process.exit(0);
}

process.on("message", receive);
process.on("exit", exiting);
// systemd and pm2 signal every process of a service. Node-RED gets the same signal, and then shuts the plant down.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP", "SIGUSR2", "SIGBREAK"]) process.on(signal, () => undefined);
void run();
