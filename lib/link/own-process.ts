// Starts the plant in a process of its own. `plant/process-main.ts` is the other end. A worker thread would not do:
// serialport's binding uses the main loop, and a thread dies with a killed Node-RED.
import { fork, type ChildProcess } from "node:child_process";
import type { Socket } from "node:net";
import { extname, join } from "node:path";
import { createInterface } from "node:readline";
import { asFault } from "../base/fault";
import { verbatim, type Language } from "../base/text";
import { CLOCK_ORIGIN, shifted } from "../plant/process-time";
import type { News } from "../plant/protocol";
import { descriptorOf, readNow, sleepBlocking } from "../transport/blocking";
import type { Link, LinkListener } from "./link";
import { sourceLoader } from "./source-loader";
import { exitedWith, killedBy } from "./texts";

/** A container ends with Node-RED, so its exit waits for the offs. Docker's own patience is 10 s. */
const EXIT_WAIT_MS = 5000;

function start(language: Language, userDir: string): ChildProcess {
  return fork(join(__dirname, "..", "plant", `process-main${extname(__filename)}`), [language, userDir], {
    // A debugger's port or a heap limit that was meant for Node-RED comes in either of these.
    execArgv: sourceLoader(),
    env: { ...process.env, NODE_OPTIONS: undefined },
    // It must outlive a kill of Node-RED's whole group, and on Windows of Node-RED itself, to send the last offs.
    detached: true,
    stdio: ["pipe", "inherit", "pipe", "ipc"],
    serialization: "advanced",
  });
}

/** What the process writes until it ends, read without the event loop. On Windows a pipe cannot be read that way. */
function lastWords(stderr: Socket): string {
  const fd = descriptorOf(stderr);
  const end = performance.now() + EXIT_WAIT_MS;
  const buffer = Buffer.alloc(4096);
  const parts: Uint8Array[] = [];
  try {
    while (fd >= 0 && performance.now() < end) {
      const part = readNow(fd, buffer);
      if (part) parts.push(part);
      else sleepBlocking(2);
    }
  } catch {
    // The pipe has closed, so the process has ended.
  }
  return Buffer.concat(parts).toString();
}

/**
 * @param userDir tells this Node-RED's plant from those of others
 * @throws if the host allows no child process
 */
export function inOwnProcess(listener: LinkListener, language: Language, userDir: string): Link {
  const child = start(language, userDir);
  const stdin = child.stdin as Socket | undefined;
  const stderr = child.stderr as Socket | undefined;
  const say = (line: string): void => void (line.trim() && listener.said({ level: "error", text: verbatim(line) }));
  // A write fails only when the process has ended, which "close" tells.
  const ignore = (): void => undefined;
  let startError: Error | undefined;

  child.on("message", (batch) => listener.news(batch as News[]));
  child.on("error", (error) => (startError ??= error));
  child.on("close", (code, signal) => {
    if (child.pid === undefined) listener.ended(verbatim(String(startError?.message)), true);
    else listener.ended(signal ? killedBy(signal) : exitedWith(code));
  });
  stdin?.on("error", ignore).unref();
  if (stderr) createInterface({ input: stderr.unref() }).on("line", say);

  return {
    isSeparate: true,
    send(request): void {
      try {
        if (child.connected) child.send(shifted(request, CLOCK_ORIGIN), ignore);
      } catch (error) {
        listener.said({ level: "error", text: asFault(error).text });
      }
    },
    keepAlive(isNeeded): void {
      for (const handle of [child, child.channel]) handle?.[isNeeded ? "ref" : "unref"]();
    },
    kill: () => void child.kill("SIGKILL"),
    exit(): void {
      // The channel may be full, and is not emptied any more. This pipe carries nothing else.
      stdin?.write("\n");
      if (stderr) lastWords(stderr).split("\n").forEach(say);
    },
  };
}
