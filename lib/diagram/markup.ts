// SVG in which every string is text, unless it came from here.

export class Markup {
  constructor(readonly source: string) {}
}

type Content = Markup | string | false | readonly Content[];

/** XML allows no control characters, even as references. */
const escaped = (text: string): string =>
  text.replace(/\p{Cc}/gu, " ").replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (content === false) return "";
  return typeof content === "string" ? escaped(content) : content.map(sourceOf).join("");
}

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
