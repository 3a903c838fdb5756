// Files that a panel saves to the user's computer, and loads from it.
import { el } from "../../editor";
import type { Note } from "./parts";

/** @param contents JSON, unless it is a blob with a type of its own */
export function download(name: string, contents: string | Blob): void {
  const link = el("a");
  link.href = URL.createObjectURL(
    contents instanceof Blob ? contents : new Blob([contents], { type: "application/json" }),
  );
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** A hidden control, which asks for a file when it is clicked. A failure of `load` is shown in `note`. */
export function fileChooser(note: Note, load: (file: File) => Promise<void>): HTMLInputElement {
  const chooser = Object.assign(el("input"), { type: "file", accept: ".json,.txt", hidden: true });
  chooser.addEventListener("change", () => {
    const file = chooser.files?.[0];
    if (file)
      void load(file)
        .catch((error: unknown) => note.fail(error))
        .finally(() => (chooser.value = ""));
  });
  return chooser;
}
