import type { Values } from "../../editor/red";

/** The points in an open panel, as they are stored and not yet checked. */
export const rowsIn = ({ points }: Readonly<Values>): readonly unknown[] => (Array.isArray(points) ? points : []);
