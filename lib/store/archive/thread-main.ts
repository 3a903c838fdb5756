// The program of the thread that has the files of the journal and of the history. link.ts starts it.
import { HistoryFiles } from "../history/files";
import { JournalFiles } from "../journal/files";
import { serve } from "../thread";
import type { Reply, Request } from "./link";

let journal: JournalFiles | undefined;
let history: HistoryFiles | undefined;

function run({ files, place, task }: Request): Promise<object> {
  if (files === "history") {
    history ??= new HistoryFiles(place);
    return history.run(task);
  }
  journal ??= new JournalFiles(place, task.upMs);
  return journal.run(task, task.upMs);
}

serve<Request, Reply>((request, reply) => {
  void run(request).then((outcome) => reply({ serial: request.serial, outcome }));
});
