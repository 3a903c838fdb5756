// Markup in which every string is text, unless it came from here.

export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | number | false | undefined | readonly Content[];

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (typeof content === "object") return content.map(markupOf).join("");
  if (content === false || content === undefined) return "";
  return String(content).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** A table's cell that is so many columns wide. */
export const wideCell = (columns: number, ...contents: Content[]): Html =>
  new Html(`<td colspan="${columns}">${markupOf(contents)}</td>`);

/** @param tag an element's name, and after dots its classes, as in `td.test` */
export function element(tag: string, ...contents: Content[]): Html {
  const [name, ...classes] = tag.split(".");
  return new Html(
    `<${name}${classes.length > 0 ? ` class="${classes.join(" ")}"` : ""}>${markupOf(contents)}</${name}>`,
  );
}
