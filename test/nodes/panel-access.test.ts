// What runs out with time, and what must keep its order. test/system/page-logins.test.ts has the real logins.
import assert from "node:assert/strict";
import { sleep } from "../../lib/base/clock";
import { VirtualClock } from "../../lib/base/virtual-clock";
import { newTicket } from "../../nodes/io-panel/access/tickets";
import { Panel } from "../../nodes/io-panel/panel";
import { TICKET_MS } from "../../nodes/io-panel/protocol";
import { panel, PanelRig } from "../support/panel-rig";

const WRITE = { id: "write", type: "s7244-io", address: 2, action: "write" };

describe("io-panel's tickets", () => {
  afterEach(PanelRig.stop);

  it("are renewed while the login lasts, and the page is told when it has ended", async () => {
    const rig = new PanelRig();
    await rig.run(WRITE, panel());
    const page = await rig.open();
    page.heard.length = 0;
    await rig.advance(2 * TICKET_MS);
    assert.deepEqual([page.quality.is, page.heard.filter(({ type }) => type === "no-ticket")], ["live", []]);

    page.isLoggedIn = false;
    await rig.advance(TICKET_MS / 3 + 1000);
    assert.equal(page.quality.is, "refused");
    await rig.advance(TICKET_MS);
    assert.match(await page.press("other", "on"), /login has ended/);
    assert.deepEqual(rig.moved(), []);

    page.isLoggedIn = true;
    await rig.advance(TICKET_MS / 3 + 1000);
    assert.deepEqual([await page.press("other", "on"), rig.moved()], ["ok", ["other on"]]);
  });

  it("are needed for every value, journal line and command, and count only for their own page", async () => {
    const rig = new PanelRig();
    await rig.run(WRITE, panel());
    const page = await rig.open();
    await page.press("other", "on");
    const off = page.commandFor("other", "off");
    const later = page.ticket.replace(/^\d+/, (endsAt) => `${Number(endsAt) + 1}`);
    const stranger = rig.connect();
    stranger.link.close();
    const tickets = [undefined, "", 1, {}, "NaN.", later, newTicket("/dashboard/public", rig.clock)];
    for (const ticket of tickets) {
      stranger.send({ op: "ask", session: "s", version: 0, sentAt: 0, ticket });
      stranger.send({ op: "journal", id: "j", query: {}, ticket });
      stranger.send({ op: "chart", id: "c", query: { key: off.key, period: "hour" }, ticket });
      stranger.send({ op: "login", ticket });
      stranger.send({ ...off, ticket });
    }
    await rig.advance(2000);
    const heard = () => new Set(stranger.heard.map(({ type, fault }) => (fault ? "refusal" : type)));
    assert.deepEqual([heard(), rig.moved()], [new Set(["no-ticket", "refusal"]), ["other on"]]);
    stranger.send(off);
    await rig.advance(500);
    assert.deepEqual(rig.moved(), ["other off"]);
  });
});

describe("io-panel's commands, while Node-RED looks up their user", () => {
  /** Each command's token says how long that takes. */
  function slowLogins() {
    const clock = new VirtualClock();
    const done = [];
    const offers = [
      { action: "on", run: async (by) => done.push(`on by ${by}`) },
      { action: "off", stops: true, run: async (by) => done.push(`off by ${by}`) },
    ];
    const rows = { all: () => [].values(), one: () => ({ offers }) };
    const access = { admits: () => true, loginOf: (ms) => sleep(clock, ms).then(() => ({ user: "ada" })) };
    const panel = new Panel(clock, { rows, failed: () => undefined }, access);
    const connection = { id: "socket", isOpen: () => true, send: () => undefined };
    let serial = 0;
    const send = (action, token) =>
      panel.receive(
        connection,
        { op: "command", serial: ++serial, at: Math.floor(clock.now()), key: "pump", action, token },
        "",
      );
    return { clock, panel, send, done };
  }

  it('keep their order, so that no "on" overtakes an "off"', async () => {
    const { clock, panel, send, done } = slowLogins();
    panel.start();
    send("on", 500);
    send("off", 1);
    await clock.advance(1000);
    assert.deepEqual(done, ["on by ada", "off by ada"]);
  });

  it("start nothing once they are late, or the node has closed", async () => {
    const { clock, panel, send, done } = slowLogins();
    panel.start();
    send("on", 5000);
    send("off", 1);
    await clock.advance(6000);
    send("on", 100);
    send("off", 1);
    panel.close();
    await clock.advance(1000);
    assert.deepEqual(done, ["off by ada", "off by ada"]);
  });

  it("stop a relay once the deploy is over in which they came", async () => {
    const { clock, panel, send, done } = slowLogins();
    send("on", 1);
    send("off", 1);
    await clock.advance(1000);
    assert.deepEqual(done, []);
    panel.start();
    await clock.advance(100);
    assert.deepEqual(done, ["off by ada"]);
  });
});
