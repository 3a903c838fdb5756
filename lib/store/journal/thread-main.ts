// The program of the journal's thread. link.ts starts it.
import { serve } from "../thread";
import { JournalFiles } from "./files";
import type { Reply, Request } from "./link";

let files: JournalFiles | undefined;

serve<Request, Reply>(({ serial, place, task, upMs }, reply) => {
  files ??= new JournalFiles(place, upMs);
  void files.run(task, upMs).then((outcome) => reply({ serial, outcome }));
});
