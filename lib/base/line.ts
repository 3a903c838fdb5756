export type Parity = "none" | "even" | "odd";

/** How characters travel on the pair. There are always 8 data bits and 1 stop bit. */
export interface Line {
  readonly baudRate: number;
  readonly parity: Parity;
}

export function sameLine(a: Line, b: Line): boolean {
  return a.baudRate === b.baudRate && a.parity === b.parity;
}

export function characterMs(line: Line): number {
  return ((line.parity === "none" ? 10 : 11) * 1000) / line.baudRate;
}

/** The silence that Modbus RTU asks for between frames. */
export function silenceMs(line: Line): number {
  return line.baudRate > 19200 ? 1.75 : 3.5 * characterMs(line);
}
