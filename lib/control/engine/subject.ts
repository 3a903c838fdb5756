// What a block's memory is about: a tag, and the test that is put to it. Changing either drops the memory.
import { tagKey } from "../../tags/names";
import type { Input } from "./inputs";

export interface Subject {
  /** By the tag's name, such as `level above`. The stored state has this form. */
  readonly key: string;
  /** By the tag itself, which a rename leaves the same. */
  readonly identity?: string;
}

export function subjectOf(input: Input | undefined, test: string): Subject {
  const [tag, rival] = input?.tags ?? [];
  const key = `${tagKey(input?.name ?? "")} ${test}`;
  return tag && !rival ? { key, identity: `${tag.key} ${test}` } : { key };
}

export const sameSubject = (a: Subject, b: Subject): boolean =>
  a.key === b.key || (a.identity !== undefined && a.identity === b.identity);

/** For a memory that is about several tags, such as a value and its limits. */
export const sameSubjects = (a: readonly Subject[], b: readonly Subject[]): boolean =>
  a.length === b.length && a.every((subject, index) => b[index] && sameSubject(subject, b[index]));
