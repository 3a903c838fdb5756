// A Node-RED that is killed may be started again while its old plant still sends offs and saves. The new plant waits
// for that one to end. Each listens on a local socket, which unlike a lock file cannot outlast a crash or a power cut.
import { createHash } from "node:crypto";
import { once } from "node:events";
import { rmSync, statSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { codeOf } from "../transport/faults";

/** A shutdown through a busy gateway takes 12 s, and a stalled disk 10 s more. */
const LONGEST_WAIT_MS = 25_000;

/** Linux and Windows have names that are no files. */
const NAMESPACES: Partial<Record<NodeJS.Platform, string>> = { linux: "\0", win32: "\\\\.\\pipe\\" };

/** Containers on the host's network share these names, and may all call their user directory `/data`. */
function nameOf(userDir: string): string {
  const { dev, ino } = statSync(userDir, { throwIfNoEntry: false }) ?? {};
  return `rs485-io-${createHash("sha256").update(`${userDir} ${dev} ${ino}`).digest("hex").slice(0, 16)}`;
}

/** Being refused is the usual case: there is no other plant. */
function ended(address: string, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const socket = connect({ path: address, signal });
    socket.on("error", () => undefined);
    socket.on("close", () => resolve());
    socket.resume();
  });
}

/** A plant that cannot listen at all goes on. The next one then only finds its ports locked for a moment. */
async function isFirstToListen(address: string): Promise<boolean> {
  try {
    await once(createServer({ pauseOnConnect: true }).listen(address), "listening");
    return true;
  } catch (error) {
    return codeOf(error) !== "EADDRINUSE";
  }
}

/** @returns false if another plant of this user directory still runs after the longest wait */
export async function awaitTurn(userDir: string): Promise<boolean> {
  const namespace = NAMESPACES[process.platform];
  const address = namespace ? namespace + nameOf(userDir) : join(tmpdir(), nameOf(userDir));
  const signal = AbortSignal.timeout(LONGEST_WAIT_MS);
  for (;;) {
    await ended(address, signal);
    if (signal.aborted) return false;
    if (!namespace) rmSync(address, { force: true });
    if (await isFirstToListen(address)) return true;
  }
}
