#!/usr/bin/env node
import { run } from "./command";

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  process.stderr.write(`${error.message}\n`);
  process.exitCode = 1;
});

const { LC_ALL, LC_MESSAGES, LANG } = process.env;
const locale = LC_ALL || LC_MESSAGES || LANG || Intl.DateTimeFormat().resolvedOptions().locale;

void run(process.argv.slice(2), locale, () => process.stdin).then(({ output, messages, code }) => {
  process.exitCode = code;
  process.stderr.write(messages.map((line) => `${line}\n`).join(""));
  process.stdout.write(output);
});
