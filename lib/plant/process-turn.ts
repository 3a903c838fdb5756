// A Node-RED that is killed may be started again while its old plant still sends offs and saves. The new plant waits
// for that one to end. Each listens on a local socket, which unlike a lock file cannot outlast a crash or a power cut.
import { createHash } from "node:crypto";
import { rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** An exit through a busy gateway takes 10 s, and a stalled disk 10 s more. */
const LONGEST_WAIT_MS = 25_000;

/** Linux and Windows have names that are no files. */
const NAMESPACES: Partial<Record<NodeJS.Platform, string>> = { linux: "\0", win32: "\\\\.\\pipe\\" };

function hasEnded(address: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(address).resume();
    const timer = setTimeout(() => {
      resolve(false);
      socket.destroy();
    }, LONGEST_WAIT_MS);
    // Being refused is the usual case: there is no other plant.
    socket.on("error", () => undefined);
    socket.on("close", () => {
      clearTimeout(timer);
      resolve(true);
    });
  });
}

/** @returns false if another plant of this user directory still runs after the longest wait */
export async function awaitTurn(userDir: string): Promise<boolean> {
  const name = `rs485-io-${createHash("sha256").update(userDir).digest("hex").slice(0, 16)}`;
  const namespace = NAMESPACES[process.platform];
  const address = namespace ? namespace + name : join(tmpdir(), name);
  if (!(await hasEnded(address))) return false;
  if (!namespace) rmSync(address, { force: true });
  // It reads nothing. If it cannot listen, the next plant only finds its ports locked for a moment.
  createServer({ pauseOnConnect: true })
    .on("error", () => undefined)
    .listen(address);
  return true;
}
