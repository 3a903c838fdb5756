// How long a search goes on, and its seed. The command and the editor's route both read them here.
import { Fault } from "../base/fault";
import { readFields, required, settingsFault, wholeNumber, type Problem } from "../base/fields";
import { LONGEST_SEARCH_SECONDS, type Job } from "./result";

const SEARCH_FIELDS = {
  seconds: required(wholeNumber({ en: "The search's seconds", zh: "搜索秒数" }, 1, LONGEST_SEARCH_SECONDS)),
  seed: wholeNumber({ en: "The seed", zh: "种子" }, 0, 2 ** 32 - 1),
};

/** @throws Fault `bad-request` */
export function readSearch(search: unknown): NonNullable<Job["search"]> {
  const problems: Problem[] = [];
  const { seconds, seed } = readFields(SEARCH_FIELDS, search, problems);
  if (seconds === undefined || problems.length > 0) throw new Fault("bad-request", settingsFault(problems).text);
  return { seconds, seed };
}
