type Attributes = Readonly<Record<string, string | number>>;

/** A string among the contents becomes text, never markup. */
export function svg(tag: string, attributes: Attributes, ...contents: (SVGElement | string)[]): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...contents);
  return element;
}
