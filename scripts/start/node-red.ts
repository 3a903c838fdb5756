import { fork } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, detailOf } from "../../lib/transport/faults";

/** Node-RED starts its flows before it finds that its port is taken, so this looks first. */
export async function checkHttpPort(port: number): Promise<void> {
  const server = createServer();
  try {
    await once(server.listen(port, "127.0.0.1"), "listening");
  } catch (error) {
    const cause =
      codeOf(error) === "EADDRINUSE" ? "is in use, perhaps by another Node-RED" : `cannot be used (${detailOf(error)})`;
    throw new Error(
      `Port ${port} ${cause}. Choose another, as in: npm start -- --http-port ${port === 1881 ? 1882 : 1881}`,
      { cause: error },
    );
  }
  await once(server.close(), "close");
}

/** Presses an inject node's button. Node-RED serves before its flows have started, and knows no such node until then. */
export async function press(url: string, id: string): Promise<void> {
  for (let tries = 0; tries < 600; tries++) {
    if ((await fetch(`${url}inject/${id}`, { method: "POST" })).ok) return;
    await sleep(100);
  }
  throw new Error("the flows have not started");
}

/**
 * Runs Node-RED until it ends, passing its log on.
 * @param serving is called once, with the editor's address
 * @returns its exit code
 */
export async function runNodeRed(userDir: string, httpPort: number, serving: (url: string) => void): Promise<number> {
  const args = ["--settings", join(__dirname, "settings.cjs"), "--userDir", userDir, "--port", String(httpPort)];
  const child = fork(require.resolve("node-red/red.js"), args, {
    execArgv: [],
    stdio: ["ignore", "pipe", "inherit", "ipc"],
  });
  let stopping = false;
  // On Windows, a signal would end Node-RED before it has switched any relay off. This message stops it cleanly everywhere.
  const stop = (): void => {
    stopping = true;
    child.send("shutdown", () => undefined);
  };
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, stop);
  // A signal to npm alone ends its shell and never arrives here, which would leave the ports held.
  const shell = process.ppid;
  if (process.env.npm_lifecycle_event === "start") setInterval(() => process.ppid !== shell && stop(), 500).unref();

  let url: string | undefined;
  if (child.stdout)
    createInterface({ input: child.stdout }).on("line", (line) => {
      console.log(line);
      if (url) return;
      // The log is in the system's language, but for the address.
      url = /http:\/\/127\.0\.0\.1:\d+\//.exec(line)?.[0];
      if (url) serving(url);
    });
  const [code] = (await once(child, "close")) as [number | null];
  return code ?? (stopping ? 0 : 1);
}
