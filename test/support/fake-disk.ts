import type { VirtualClock } from "../../lib/base/virtual-clock";
import { FileReplacer } from "../../lib/store/file-replacer";

const failure = (code: string) => Object.assign(new Error(code), { code });

/** A disk in memory, on simulated time. It also stands in for the writer thread, and runs the real `FileReplacer`. */
export class FakeDisk {
  writeMs = 0;
  fsyncMs = 0;
  /** The code with which a file's `fsync` fails. */
  fsyncError: string | undefined;
  /** Emulates Windows, which renames no open file, replaces none, and opens no folder. */
  windows = false;
  readonly counts = { writes: 0, bytes: 0, fsyncs: 0 };
  readonly files = new Map<string, { text: string; flushed: boolean }>();
  private readonly open = new Map<number, string>();
  private readonly replacers = new Map<string, FileReplacer>();
  private readonly listeners = new Map();
  /** What the thread has yet to do, the earliest first. */
  private readonly tasks: { time: number; run: () => void }[] = [];
  private serial = 0;

  constructor(private readonly clock: VirtualClock) {}

  writeFileSync(path, text) {
    this.counts.writes++;
    this.counts.bytes += Buffer.byteLength(text);
    this.files.set(path, { text, flushed: false });
  }

  /** It has no reserve. `FullDisk` is for that. */
  statSync() {}

  rmSync(path) {
    this.files.delete(path);
  }

  renameSync(from, to) {
    if (this.windows && [...this.open.values()].some((path) => path === from || path === to)) throw failure("EPERM");
    if (!this.files.has(from)) throw failure("ENOENT");
    this.files.set(to, this.files.get(from));
    this.files.delete(from);
  }

  openSync(path) {
    if (this.windows && !this.files.has(path)) throw failure("EPERM");
    this.open.set(++this.serial, path);
    return this.serial;
  }

  closeSync(descriptor) {
    this.open.delete(descriptor);
  }

  fsync(descriptor, done) {
    const file = this.files.get(this.open.get(descriptor));
    this.counts.fsyncs++;
    this.after(this.fsyncMs, () => {
      if (file && this.fsyncError) return done(failure(this.fsyncError));
      if (file) file.flushed = true;
      done(null);
    });
  }

  start() {}

  write(path, text, listener) {
    const serial = ++this.serial;
    this.listeners.set(path, listener);
    if (!this.replacers.has(path))
      this.replacers.set(path, new FileReplacer(this, path, (progress) => this.listeners.get(path)(progress)));
    this.after(this.writeMs, () => this.replacers.get(path).write(serial, text));
    return serial;
  }

  /** The caller is blocked: time passes, and only the thread's tasks run. */
  waitWhile(busy, _clock, deadline) {
    while (busy()) {
      const due = this.tasks[0]?.time <= deadline ? this.tasks.shift() : undefined;
      this.clock.stall(Math.max(0, (due?.time ?? deadline) - this.clock.now()));
      if (!due) return;
      due.run();
    }
  }

  private after(ms: number, run: () => void) {
    const task = { time: this.clock.now() + ms, run };
    this.tasks.splice(this.tasks.findLastIndex(({ time }) => time <= task.time) + 1, 0, task);
    this.clock.at(task.time, () => {
      if (this.tasks.includes(task)) this.tasks.splice(this.tasks.indexOf(task), 1)[0].run();
    });
  }
}
