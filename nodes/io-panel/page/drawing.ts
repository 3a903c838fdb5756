const SVG = "http://www.w3.org/2000/svg";

/** A picture that stretches to fill its box. @param paths each path's data, by its class */
export function drawing(viewBox: string, paths: Readonly<Record<string, string>>): SVGElement {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("viewBox", viewBox);
  svg.setAttribute("preserveAspectRatio", "none");
  for (const [name, data] of Object.entries(paths)) {
    const path = svg.appendChild(document.createElementNS(SVG, "path"));
    path.setAttribute("class", name);
    path.setAttribute("d", data);
  }
  return svg;
}
