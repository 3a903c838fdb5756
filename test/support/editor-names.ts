// The editor's own index of tags and its follower of names, on plain flows and with no browser.
import { createRequire } from "node:module";
import { modelOf } from "../../lib/devices";
import { nameUses } from "../../lib/flows/tag-uses";
import { TagIndex } from "../../nodes/editor/tag-index";
import { problemsWithTags } from "../../nodes/editor/tag-problems";
import { guardedConsequences } from "../../nodes/stations/editor/guards";
import { changesOf, meaningsIn } from "../../nodes/stations/editor/renames";

const load = createRequire(__filename);

let current = [];

/** These modules take Node-RED's editor from the window as they load. */
function loadEditor() {
  const nodes = { node: (id) => current.find((node) => node.id === id) };
  Object.assign(globalThis, { window: { RED: { nodes, i18n: { lang: () => "en" }, events: { on() {} } } } });
  try {
    const { tagsOf } = load("../../nodes/editor/module/tags");
    const { namedTag } = load("../../nodes/editor/tags");
    return { tagsOf, namedTag };
  } finally {
    Reflect.deleteProperty(globalThis, "window");
  }
}

export function editorNames() {
  const { tagsOf, namedTag } = loadEditor();
  const tags = (node) => nameUses({ node, source: node, station: undefined });
  const block = { defaults: {}, tags, provides: namedTag("block", { en: "", zh: "" }) };
  const rulesOf = (type: string) => {
    const model = modelOf({ type });
    if (model) return { defaults: {}, provides: (node) => tagsOf(model, node) };
    return type.startsWith("io-") ? block : undefined;
  };
  const indexOf = (flows) => new TagIndex((current = flows), rulesOf);
  return {
    /** The edited flows as the editor leaves them, and the ids of the nodes that its notice calls broken. */
    complete(before, edited) {
      const called = guardedConsequences(meaningsIn(indexOf(before)), indexOf(edited), "en");
      const changes = changesOf(called);
      return {
        flows: edited.map((node) => ({ ...node, ...changes.get(node) })),
        told: called.flatMap(({ user, doubt }) => (doubt ? user.source.id : [])),
        said: called.flatMap(({ unguarded }) => unguarded?.en ?? []),
      };
    },
    /** The ids of the nodes that it marks for a tag. */
    marked(flows): string[] {
      const index = indexOf(flows);
      return flows.filter((node) => problemsWithTags(index, node, tags(node)).length > 0).map(({ id }) => id);
    },
  };
}
