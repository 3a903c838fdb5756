// HTML and SVG in which every string is text, unless it came from here.

export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

/** XML allows no control characters, even as references. */
const escaped = (text: string): string =>
  text.replace(/\p{Cc}/gu, " ").replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (content === false || content === undefined) return "";
  return typeof content === "object" ? content.map(sourceOf).join("") : escaped(String(content));
}

/** An element with attributes. Numbers among them are rounded. */
export function shape(
  name: string,
  attributes: Readonly<Record<string, string | number>>,
  ...contents: Content[]
): Markup {
  const written = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === "number" ? Math.round(value) : escaped(value)}"`,
  );
  return new Markup(`<${name}${written.join("")}>${sourceOf(contents)}</${name}>`);
}

/** @param tag an element's name, and after dots its classes, as in `td.test` */
export function element(tag: string, ...contents: Content[]): Markup {
  const [name = "", ...classes] = tag.split(".");
  return shape(name, classes.length > 0 ? { class: classes.join(" ") } : {}, contents);
}
