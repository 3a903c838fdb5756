// After each edit: makes names follow what was renamed, breaks the blocks for which that is in doubt, and says
// what now means something else.
import { languageOf, quote, type Text } from "../../../lib/base/text";
import { staleNamesInMessages } from "../../../lib/flows/messages/stale-names";
import { meaningsIn, type Meanings, type Use } from "../../../lib/flows/revision";
import type { TagIndex } from "../../../lib/flows/tag-index";
import { editNode, RED, tagIndex } from "../../editor";
import { joinLastStep, type FlowsChange } from "../../editor/after-edit";
import { crossingsIn } from "../../editor/crossings";
import { isLocked } from "../../editor/red";
import { whereIs } from "../../editor/tag-problems";
import { plainFlows } from "../../io-list/editor/red";
import { doubtLines, takenBack } from "./doubts";
import { closeNotice, showNotice } from "./notice";
import { copiesToConfine } from "./pasted";
import { changesOf, consequences, shiftsSince, type Consequence } from "./renames";

interface Crossing {
  readonly flow: string;
  readonly path: string;
  readonly text: Text;
}

interface Seen {
  readonly ids: ReadonlySet<string>;
  readonly meanings: Meanings;
  /** By the text of each crossing and the flow that it is in. */
  readonly crossings: ReadonlyMap<string, Crossing>;
}

const inStation = (station: string, { en, zh }: Text): Text => ({ en: `${station}: ${en}`, zh: `${station}：${zh}` });

function look(index: TagIndex): Seen {
  const crossings = new Map<string, Crossing>();
  const ids = new Set<string>();
  for (const { source, station } of index.placements) {
    if (!ids.has(source.id) && !source.d) {
      for (const { path, text } of crossingsIn(index).of(source))
        crossings.set(`${station.flow} ${text.en}`, { flow: station.flow, path, text: inStation(station.name, text) });
    }
    ids.add(source.id);
  }
  return { ids, meanings: meaningsIn(index), crossings };
}

function shiftText({ user, name, was, now: [tag, rival] }: Use): Text {
  const shown = quote(name);
  const old = whereIs(was);
  const other =
    tag && whereIs(tag).en === old.en ? { en: " on another bus", zh: "（位于另一条总线）" } : { en: "", zh: "" };
  const text =
    tag && !rival
      ? {
          en: `${shown} now means ${whereIs(tag).en}${other.en}. It meant ${old.en}.`,
          zh: `${shown} 现在指 ${whereIs(tag).zh}${other.zh}，原来指 ${old.zh}。`,
        }
      : { en: `${shown} no longer finds ${old.en}.`, zh: `${shown} 不再指向 ${old.zh}。` };
  return inStation(user.station.name, text);
}

/** Two stations that share something each say so. The tab in view speaks for both, but for another's button. */
function fromHere(crossings: readonly Crossing[]): Text[] {
  const here = crossings.filter(({ flow }) => flow === RED.workspaces.active());
  const elsewhere = crossings.filter(
    (other) => !here.includes(other) && (here.length === 0 || other.path === "ackAll"),
  );
  return [...here, ...elsewhere].map(({ text }) => text);
}

/** Makes the changes that an edit calls for, and joins them to it, so that one Undo takes back both. */
function complete(before: Seen, called: readonly Consequence[]): void {
  const confined = copiesToConfine(tagIndex(), ({ id }) => !before.ids.has(id));
  const events = [
    ...confined.flatMap((node) => editNode(node, { reach: "station" })),
    ...[...changesOf(called)].flatMap(([node, changes]) => editNode(node, changes)),
  ];
  joinLastStep(events);
}

function announce(before: Seen, now: Seen, called: readonly Consequence[]): void {
  const doubted = new Set(called.flatMap(({ user, path, doubt }) => (doubt ? `${user.source.id} ${path}` : [])));
  const shifts = shiftsSince(before.meanings, now.meanings.index).filter(
    ({ user, path }) => !doubted.has(`${user.source.id} ${path}`),
  );
  const crossed = [...now.crossings].filter(([key]) => !before.crossings.has(key)).map(([, crossing]) => crossing);
  const lostGuards = called.flatMap(({ unguarded }) => unguarded ?? []);
  const stale = staleNamesInMessages(before.meanings.index, now.meanings.index, plainFlows);
  showNotice([...lostGuards, ...stale, ...shifts.map(shiftText), ...fromHere(crossed)], doubtLines(called));
}

/** @returns the flows as they are afterwards */
function afterEdit(before: Seen): Seen {
  const called = consequences(before.meanings, tagIndex(), languageOf(RED.i18n.lang()));
  // A block on a locked tab can neither follow nor be marked.
  const locked = called.filter(({ user, mustChange }) => mustChange && isLocked(user.source));
  if (locked.length > 0) {
    RED.history.pop();
    showNotice([takenBack(locked)]);
    return look(tagIndex());
  }
  complete(before, called);
  const now = look(tagIndex());
  announce(before, now, called);
  return now;
}

let seen: Seen | undefined;

/** The edit that is under way has seen to the names itself. It outdates the questions about an earlier one. */
export function keepNames(): void {
  closeNotice();
  if (seen) seen = { ...seen, meanings: { ...seen.meanings, uses: new Map(), relays: new Map() } };
}

/** An undo, a merge and loading the flows call for no changes. */
export function followNames({ edits, hasMoved }: FlowsChange): void {
  const edit = edits.at(-1);
  const isEdit = edit !== undefined && edit.t !== "replace";
  if (hasMoved && !isEdit) closeNotice();
  seen = seen && isEdit ? afterEdit(seen) : look(tagIndex());
}

RED.events.on("workspace:clear", () => (seen = undefined));
