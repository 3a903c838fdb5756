// Each process counts its clock from its own start, so times cross between them on the host's monotonic clock.
import type { Request } from "./protocol";

/** The host's monotonic time at which this process's clock was 0. */
export const CLOCK_ORIGIN = Number(process.hrtime.bigint()) / 1e6 - performance.now();

export function shifted(request: Request, ms: number): Request {
  if (request.type !== "command") return request;
  const { type, id, name, args, sentAt, deadline } = request;
  return { type, id, name, args, sentAt: sentAt + ms, deadline: deadline + ms };
}
