// The built package in a real Node-RED process, on 127.0.0.1 and a free port.
import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import WebSocket from "ws";
import { childrenOf } from "./processes";
import { until } from "./until";

const PROJECT = join(__dirname, "..", "..");
const START_MS = 90_000;
const FLOWS_STARTED = /\] (Started (modified )?(flows|nodes)|(修改的)?(流程|节点)已启动)/;

export interface NodeRedOptions {
  flows?: object[];
  /** Added to settings.js, as JSON: adminAuth, httpAdminRoot, lang. `nodesDir: []` leaves this checkout out. */
  settings?: Record<string, unknown>;
  /** More lines for settings.js, as a user would type them between its braces. They can hold functions. */
  settingsCode?: string;
  /** Nothing listens or deploys as an editor would: `flows` are in the flow file from the start. */
  noEditor?: boolean;
  /** With adminAuth, the user as whom to deploy and listen. */
  login?: { username: string; password: string };
  /** Which Node-RED to run. The default is RS485_TEST_RED_JS, or else the one in node_modules. */
  redJs?: string;
  /** Which Node.js runs it. The default is RS485_TEST_NODE, or else the one that runs the tests. */
  node?: string;
  /** A user directory that the caller made and removes. */
  userDir?: string;
  /** Loads FlowFuse Dashboard too, which slows the start. */
  dashboard?: boolean;
  env?: Record<string, string>;
  /** Gives it a process group of its own, which a test may then signal. */
  ownGroup?: boolean;
}

export class NodeRedProcess {
  readonly userDir: string;
  /** The editor's address, ending in a slash. Each start picks a new port. */
  url = "";
  /** Everything that the process has printed, over all its starts. */
  log = "";
  /** What debug nodes have sent to the sidebar since the flows started, oldest first. `value` is the decoded message or property. */
  readonly debug: { id: string; name?: string; topic?: string; value }[] = [];
  /** The current status of each node, by id. */
  readonly status = new Map<string, { text?: string; fill?: string; shape?: string }>();
  /** How the last process ended: its exit code, or the signal that killed it. */
  exitCode?: number | string;
  /** Resolves when Node-RED's own process has ended, whatever its plant does. */
  exited: Promise<unknown>;
  private child?: ChildProcess;
  private socket?: WebSocket;
  private token?: string;

  private constructor(private readonly options: NodeRedOptions) {
    this.userDir = options.userDir ?? mkdtempSync(join(tmpdir(), "rs485-node-red-"));
    mkdirSync(this.userDir, { recursive: true });
    this.configure({});
    // On a slow machine, Node-RED 5's editor throws when its first tip comes before its sidebar.
    const noTips = { editor: { view: { "view-show-tips": false } } };
    writeFileSync(
      join(this.userDir, ".config.users.json"),
      JSON.stringify({ [options.login?.username ?? "_"]: noTips }),
    );
  }

  /** Writes settings.js with `more` added, for the next start. */
  configure(more: Record<string, unknown>): void {
    const { options } = this;
    const settings = {
      uiHost: "127.0.0.1",
      uiPort: 0,
      flowFile: "flows.json",
      credentialSecret: false,
      nodesDir: [PROJECT],
      telemetry: { enabled: false, updateNotification: false },
      editorTheme: { tours: false, palette: { catalogues: [] } },
      externalModules: { palette: { denyList: options.dashboard ? [] : ["@flowfuse/*"], allowList: ["*"] } },
      ...options.settings,
      ...more,
    };
    const code = `module.exports = { ...${JSON.stringify(settings)},\n${options.settingsCode ?? ""}\n};`;
    writeFileSync(join(this.userDir, "settings.js"), code);
  }

  /** Deploys `flows` once it is listening to the debug output, so that their first messages are seen. */
  static async start(options: NodeRedOptions = {}): Promise<NodeRedProcess> {
    const red = new NodeRedProcess(options);
    try {
      if (options.noEditor) writeFileSync(join(red.userDir, "flows.json"), JSON.stringify(options.flows));
      await red.launch();
      if (options.flows && !options.noEditor) await red.deploy(options.flows);
    } catch (error) {
      await red.kill();
      await red.dispose();
      throw error;
    }
    return red;
  }

  get pid(): number | undefined {
    return this.child?.pid;
  }

  /** Its plant's process, if it has one. */
  get children(): number[] {
    return childrenOf(this.pid);
  }

  /** A request to the admin API, as the `login` user. `path` has no leading slash. */
  request(method: string, path: string, body?: unknown, headers: Record<string, string> = {}): Promise<Response> {
    return fetch(this.url + path, {
      method,
      headers: {
        "Content-Type": "application/json",
        Accept: "application/json",
        ...(this.token && { Authorization: `Bearer ${this.token}` }),
        ...headers,
      },
      body: body === undefined ? undefined : JSON.stringify(body),
    });
  }

  /** Resolves when the flows have started. */
  async deploy(flows: object[], type: "full" | "flows" | "nodes" = "full"): Promise<void> {
    const from = this.log.length;
    await this.post("flows", flows, { "Node-RED-Deployment-Type": type });
    await this.waitForLog(FLOWS_STARTED, from);
  }

  /** Presses an inject node's button. With `msg`, the node sends those properties in place of its own. */
  async inject(id: string, msg?: Record<string, unknown>): Promise<void> {
    const props = msg && Object.entries(msg).map(([p, value]) => ({ p, v: JSON.stringify(value), vt: "json" }));
    await this.post(`inject/${id}`, props ? { __user_inject_props__: props } : {});
  }

  /** @param from where in `log` to start looking */
  waitForLog(pattern: RegExp, from = 0): Promise<RegExpExecArray> {
    return until(
      () => {
        const found = pattern.exec(this.log.slice(from));
        if (!found && !this.child) throw new Error(`Node-RED ended before it logged ${pattern}:\n${this.log}`);
        return found;
      },
      () => `${pattern} in:\n${this.log}`,
      START_MS,
    );
  }

  /** Takes the oldest output of this debug node that passes `test`, along with the node's output before it. */
  async nextDebug(id: string, test: (value) => boolean = () => true) {
    const own = () => this.debug.filter((entry) => entry.id === id);
    const found = await until(
      () => own().find(({ value }) => test(value)),
      () => `output of ${id}, which has sent ${JSON.stringify(own().slice(-5))}\n${this.log}`,
    );
    const taken = this.debug.splice(0, this.debug.indexOf(found) + 1);
    this.debug.unshift(...taken.filter((entry) => entry.id !== id));
    return found.value;
  }

  waitForStatus(id: string, pattern: RegExp): Promise<boolean> {
    return until(
      () => pattern.test(this.status.get(id)?.text ?? ""),
      () => `status ${pattern} of ${id}, which shows ${JSON.stringify(this.status.get(id))}`,
    );
  }

  /** A clean shutdown. The user directory stays, for `restart`. */
  stop(signal: NodeJS.Signals = "SIGTERM"): Promise<void> {
    return this.end(signal);
  }

  /** What pm2 sends in place of a signal. */
  sendShutdownMessage(): void {
    this.child.send("shutdown");
  }

  /** Waits for the process to end by itself. @returns its exit code */
  async ended() {
    await until(
      () => !this.child,
      () => this.log,
    );
    return this.exitCode;
  }

  killPlant(): void {
    try {
      for (const pid of this.children) process.kill(pid, "SIGKILL");
    } catch {
      // It has just ended.
    }
  }

  /** Ends it and its plant at one moment, as a power cut does. */
  kill(): Promise<void> {
    this.child?.kill("SIGSTOP");
    this.killPlant();
    return this.end("SIGKILL");
  }

  /** Starts again with the deployed flows, after a clean shutdown if it is still running. Debug output of the first moments may be missed. */
  async restart(): Promise<void> {
    await this.stop();
    await this.launch();
  }

  /** Stops it and removes its user directory. */
  async dispose(): Promise<void> {
    await this.stop();
    if (!this.options.userDir) rmSync(this.userDir, { recursive: true, force: true });
  }

  private async post(path: string, body: unknown, headers?: Record<string, string>): Promise<string> {
    const response = await this.request("POST", path, body, headers);
    const text = await response.text();
    if (!response.ok) throw new Error(`POST ${path} gave ${response.status}: ${text}`);
    return text;
  }

  /** Starts it, without waiting for the plant of an earlier start to end. */
  async launch(): Promise<void> {
    const {
      env,
      login,
      node = process.env.RS485_TEST_NODE ?? process.execPath,
      redJs = process.env.RS485_TEST_RED_JS ?? require.resolve("node-red/red.js"),
    } = this.options;
    const from = this.log.length;
    this.status.clear();
    const child = (this.child = spawn(node, [redJs, "--userDir", this.userDir], {
      env: { ...process.env, ...env },
      stdio: ["ignore", "pipe", "pipe", "ipc"],
      detached: this.options.ownGroup,
    }));
    this.exited = new Promise((resolve) => child.on("exit", resolve));
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding("utf8").on("data", (text) => (this.log += text));
    child
      .on("error", (error) => (this.log += `${error.message}\n`))
      .on("close", (code, signal) => {
        if (this.child !== child) return;
        this.child = undefined;
        this.exitCode = code ?? signal;
      });
    const [address] = await this.waitForLog(/http:\/\/127\.0\.0\.1:\d+\S*(?=\s)/, from);
    this.url = address.replace(/\/?$/, "/");
    await this.waitForLog(new RegExp(`${FLOWS_STARTED.source}|stopped in safe mode`), from);
    this.token = undefined;
    if (this.options.noEditor) return;
    if (login)
      this.token = JSON.parse(
        await this.post("auth/token", { client_id: "node-red-admin", grant_type: "password", scope: "*", ...login }),
      ).access_token;
    await this.listen();
  }

  /** Listens to what an open editor hears. */
  private async listen(): Promise<void> {
    const socket = (this.socket = new WebSocket(`${this.url.replace("http", "ws")}comms`));
    await once(socket, "open");
    socket.on("error", (error) => (this.log += `comms: ${error.message}\n`));
    if (this.token) {
      socket.send(JSON.stringify({ auth: this.token }));
      await once(socket, "message");
    }
    socket.on("message", (packet) => {
      for (const { topic, data } of [JSON.parse(packet.toString())].flat()) {
        if (topic === "debug")
          this.debug.push({ id: data.id, name: data.name, topic: data.topic, value: decodeDebug(data) });
        else if (topic?.startsWith("status/")) this.status.set(topic.slice("status/".length), data);
      }
    });
    socket.send(JSON.stringify({ subscribe: "status/#" }));
  }

  private async end(signal: NodeJS.Signals): Promise<void> {
    if (this.child) {
      const closed = once(this.child, "close");
      this.child.kill(signal);
      await closed;
    }
    this.socket?.terminate();
    this.status.clear();
  }
}

/** The sidebar gets every value as text, beside the name of its type. */
function decodeDebug({ format = "", msg }: { format?: string; msg: string }): unknown {
  if (format === "null") return null;
  if (format === "undefined") return undefined;
  if (format === "number") return Number(msg);
  return /^(Object|array|boolean)/.test(format) ? JSON.parse(msg) : msg;
}
