// The editor's following of names and its marks, on plain flows and with no browser.
import { meaningsIn } from "../../lib/flows/revision";
import { TagIndex } from "../../lib/flows/tag-index";
import { problemsWithTags } from "../../nodes/editor/tag-problems";
import { changesOf, consequences } from "../../nodes/stations/editor/renames";

export function editorNames() {
  return {
    /** The edited flows as the editor leaves them, and the ids of the nodes that its notice calls broken. */
    complete(before, edited) {
      const called = consequences(meaningsIn(new TagIndex(before)), new TagIndex(edited), "en");
      const changes = changesOf(called);
      return {
        flows: edited.map((node) => ({ ...node, ...changes.get(node) })),
        told: called.flatMap(({ user, doubt }) => (doubt ? user.source.id : [])),
        said: called.flatMap(({ unguarded }) => unguarded?.en ?? []),
      };
    },
    /** The ids of the nodes that it marks for a name which does not find one tag. */
    marked(flows): string[] {
      const index = new TagIndex(flows);
      const isLost = ({ text }) => !text.en.includes("wrong kind");
      return flows.filter((node) => problemsWithTags(index, node).some(isLost)).map(({ id }) => id);
    },
  };
}
