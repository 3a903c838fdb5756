// Fits text into a box. A sheet is made where there is no browser to measure it, so widths are estimated.

/** In units of the font's size, with room for a bold face. */
function widthOfSign(sign: string): number {
  if (/[ .,:;'|!()/fijlrtI-]/.test(sign)) return 0.4;
  if (/[mwMW@%]/.test(sign) || sign > "\u2000") return 1;
  return /[a-z\d]/.test(sign) ? 0.66 : 0.78;
}

/** How many of these signs fit; one at least. */
function fitting(signs: readonly string[], width: number): number {
  let used = 0;
  const over = signs.findIndex((sign) => {
    used += widthOfSign(sign);
    return used > width;
  });
  return over < 0 ? signs.length : Math.max(over, 1);
}

/** @param width in units of the font's size */
export function clip(text: string, width: number): string {
  const signs = [...text];
  return fitting(signs, width) === signs.length ? text : `${signs.slice(0, fitting(signs, width - 1)).join("")}…`;
}

/** Breaks at spaces where it can. What does not fit the last row is clipped. */
export function wrap(text: string, width: number, mostRows: number): string[] {
  const signs = [...text];
  const count = fitting(signs, width);
  if (count === signs.length || mostRows === 1) return [clip(text, width)];
  const space = signs.lastIndexOf(" ", count);
  const end = space > count / 2 ? space : count;
  return [signs.slice(0, end).join(""), ...wrap(signs.slice(end).join("").trimStart(), width, mostRows - 1)];
}
