import { readFileSync } from "node:fs";
import { join } from "node:path";

export const FIXTURES = join(__dirname, "fixtures");

/** Each release, and what the paths of its fixtures begin with. */
export const RELEASES = { "0.1.0": "", "0.2.0": "0.2.0/" };

export const fixtureBytes = (path: string) => readFileSync(join(FIXTURES, path));

/** A fresh copy, which a test may change. */
export const fixture = (path: string) => JSON.parse(fixtureBytes(path).toString());

/** A value as it would be stored or sent over a network. */
export const asJson = (value: unknown) => JSON.parse(JSON.stringify(value));
