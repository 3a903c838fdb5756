import { localTime } from "../../lib/base/local-time";
import type { Language } from "../../lib/base/text";
import type { BusDiagnostics } from "../../lib/io/device/diagnostics";
import type { PlantClient } from "../../lib/link/client";
import { restartsSoFar } from "../../lib/link/texts";

/** A plant knows nothing of those before it, and its counters began with it. So Node-RED adds this hint. */
export function withRestartHint<T extends BusDiagnostics>(
  figures: T,
  { restarts }: PlantClient,
  language: Language,
): T {
  if (!restarts) return figures;
  const text = restartsSoFar(restarts.count, localTime(restarts.time), restarts.why)[language];
  return { ...figures, hints: [...figures.hints, { code: "restarted", text }] };
}
