// The program of the writer thread. writer-thread.ts starts it.
import * as fs from "node:fs";
import { FileReplacer } from "./file-replacer";
import { serve } from "./thread";
import type { WriteReply, WriteRequest } from "./writer-thread";

const files = new Map<string, FileReplacer>();

serve<WriteRequest, WriteReply>(({ path, serial, text, terms }, reply) => {
  const file = files.get(path) ?? new FileReplacer(fs, path, (progress) => reply({ path, ...progress }));
  files.set(path, file);
  file.write(serial, text, terms);
});
