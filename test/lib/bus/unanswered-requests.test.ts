import assert from "node:assert/strict";
import { UnansweredRequests } from "../../../lib/bus/unanswered-requests";
import { readCoils, readHoldingRegisters, writeCoils } from "../../../lib/modbus/request";

const poll = readCoils(100, 12);
const ping = readHoldingRegisters(108, 1);
const otherPing = readHoldingRegisters(108, 2);
const on = writeCoils(108, [true]);
const off = writeCoils(108, [false]);
const reply = { kind: "reply" };
const exception = { kind: "exception" };

function after(...unanswered) {
  const requests = new UnansweredRequests();
  for (const request of unanswered) requests.add(request, 0);
  return requests;
}

describe("unanswered requests", () => {
  it("make the reply to a request of the same shape ambiguous, until one of another shape is answered or 10 s have passed", () => {
    const requests = after(poll);
    assert.deepEqual(
      [
        requests.couldMistake(readCoils(0, 16), false, 0),
        requests.couldMistake(ping, false, 0),
        after(poll).couldMistake(poll, false, 10_001),
      ],
      [true, false, false],
    );
    assert.equal(requests.takeAnswer(ping, reply, false, 0), true);
    assert.equal(requests.couldMistake(poll, false, 0), false);
  });

  it("let an ambiguous reply settle only what came before the oldest request that it fits", () => {
    const requests = after(poll, ping, on);
    assert.equal(requests.takeAnswer(ping, reply, false, 0), false);
    assert.deepEqual(
      [poll, on, ping].map((request) => requests.couldMistake(request, false, 0)),
      [false, true, true],
    );
  });

  it("pick a ping whose reply would clear the way", () => {
    assert.equal(after(poll, ping).testRead(poll, [ping, otherPing]), ping);
    assert.equal(after(ping, poll).testRead(poll, [ping, otherPing]), otherPing);
  });

  it("trust no exception while a request with that function is open", () => {
    assert.deepEqual(
      [after(ping).takeAnswer(otherPing, exception, false, 0), after(poll).takeAnswer(ping, exception, false, 0)],
      [false, true],
    );
  });

  it("accept the confirmation of an earlier copy of a write, unless another write lies between", () => {
    assert.deepEqual(
      [after(off, poll), after(off, on), after(on)].map((requests) => requests.takeAnswer(off, reply, true, 0)),
      [true, false, false],
    );
    assert.equal(after(off).takeAnswer(off, reply, false, 0), false);
  });
});
