// The operator's page under each of Node-RED's and Dashboard's login settings, judged at Dashboard's socket.
import assert from "node:assert/strict";
import { PageClient } from "../../bench/pages/page-client";
import { ADMIN_AUTH, HASH, OPERATOR, READER, WRITER } from "../support/logins";
import { NodeRedProcess, type NodeRedOptions } from "../support/node-red-process";
import { pageFlow } from "../support/page-flow";
import { until } from "../support/until";

const basic = (password: string) => ({ Authorization: `Basic ${btoa(`plant:${password}`)}` });
const cookie = (session: string) => ({ Cookie: `session=${session}` });

/** A login by cookie. The session "brief" ends when somebody asks for `?end`. */
const SESSIONS = `((ended) => (request, response, next) => {
  if ("end" in request.query) ended = true;
  const { cookie } = request.headers;
  if (cookie === "session=good" || (cookie === "session=brief" && !ended)) next();
  else response.redirect("/login");
})(false)`;

let red: NodeRedProcess;
let dashboard: URL;
const clients: PageClient[] = [];

async function start(options: NodeRedOptions, panel?: object) {
  red = await NodeRedProcess.start({ dashboard: true, noEditor: true, flows: pageFlow(panel), ...options });
  dashboard = new URL(`${options.settings?.httpNodeRoot ?? ""}/dashboard/`, red.url);
}

/** Resolves when the page is live, or knows that it never will be. */
async function open(headers = {}, token?: string) {
  const client = new PageClient(dashboard, "panel", headers);
  clients.push(client);
  client.token = token;
  let isTurnedAway = false;
  client.socket.on("connect_error", () => (isTurnedAway = true));
  await until(
    () => isTurnedAway || client.quality.is === "refused" || (client.quality.is === "live" && client.login),
    () => `${JSON.stringify(client.quality)}\n${red.log}`,
  );
  return client;
}

async function tokenOf({ username, password }) {
  const fields = { client_id: "node-red-editor", grant_type: "password", scope: "", username, password };
  return (await (await red.request("POST", "auth/token", fields)).json()).access_token;
}

const press = async (client: PageClient, action: string) =>
  (await client.link.command({ key: "lock", action }))?.en ?? "ok";

const modeAt = (client: PageClient) => client.rows.get("lock").offers.find(({ selected }) => selected).action;

/** Each refused client tries to start the pump and then to stop it, while `operator` sees the mode and does both. */
async function onlyWorkedBy(operator: PageClient, refused: [PageClient, RegExp][]) {
  for (const [action, modeBefore] of [
    ["hand", "off"],
    ["off", "hand"],
  ]) {
    for (const [client, why] of refused) assert.match(await press(client, action), why);
    const { rows } = await open(operator.socket.io.opts.extraHeaders);
    assert.equal(modeAt({ rows }), modeBefore);
    assert.equal(await press(operator, action), "ok");
    await until(() => operator.rows.get("lock").state.en === (action === "hand" ? "on" : "off"));
  }
}

const NO_TICKET = /login has ended/;
const SIGN_IN = /^Sign in to give/;
const ENDED = /^Your login has ended/;

async function journalledBy() {
  const token = await tokenOf(WRITER);
  const answer = await red.request("GET", "rs485-io/journal", undefined, { Authorization: `Bearer ${token}` });
  return [...new Set((await answer.json()).rows.map(({ by }) => by).filter((by) => by && by !== "Pump"))];
}

describe("the logins of the operator's page", () => {
  afterEach(async () => {
    for (const client of clients.splice(0)) client.close();
    await red.dispose();
    assert.doesNotMatch(red.log, /\[error\]/);
  });

  it("none: anybody looks and commands", async () => {
    await start({});
    const visitor = await open();
    assert.deepEqual(visitor.login, {});
    await onlyWorkedBy(visitor, []);
    assert.doesNotMatch(red.log, /The editor has a login/);
  });

  it("httpNodeAuth: the socket gives and takes nothing without the password", async () => {
    await start({ settings: { httpNodeRoot: "/nodes", httpNodeAuth: { user: "plant", pass: HASH } } });
    const strangers = [await open(), await open(basic("wrong"))];
    await onlyWorkedBy(
      await open(basic(OPERATOR.password)),
      strangers.map((client) => [client, NO_TICKET]),
    );
    for (const { quality, rows } of strangers) assert.deepEqual([quality.is, rows.size], ["refused", 0]);
  });

  const guarding = (when: string) =>
    `((guard) => (request, response, next) => (${when} ? guard(request, response, next) : next()))(${SESSIONS})`;
  const sessionLogins = {
    "httpNodeAuth as a function": `httpNodeAuth: ${SESSIONS},`,
    "dashboard.middleware": `dashboard: { middleware: ${SESSIONS} },`,
    "ui.middleware, as a list": `ui: { middleware: [(request, response, next) => next(), ${SESSIONS}] },`,
    "a middleware for one page": `dashboard: { middleware: ${guarding('request.path === "/pumps"')} },`,
    "a middleware for a GET of one page": `dashboard: { middleware: ${guarding('request.method === "GET" && request.path === "/pumps"')} },`,
    "a middleware that goes by the whole path": `dashboard: { middleware: ${guarding('request.method === "GET" && request.path === "/dashboard/pumps"')} },`,
  };
  for (const [name, settingsCode] of Object.entries(sessionLogins)) {
    it(`${name}: nothing without a session, or after its end`, async () => {
      await start({ settingsCode });
      const visitor = await open();
      const brief = await open(cookie("brief"));
      assert.equal(brief.quality.is, "live");
      await fetch(new URL("pumps?end", dashboard), { redirect: "manual" });
      assert.equal(await brief.fetchTicket("pumps"), undefined);
      const expired = await open(cookie("brief"));

      // A visitor may get a ticket for an address that the login leaves open. It opens no other page.
      const borrower = await open();
      const answers = [];
      borrower.socket.on("rs485-io:panel", ({ type }) => answers.push(type));
      for (const address of ["public", "PUMPS", "pumps/", "%70umps"]) {
        const ticket = await borrower.fetchTicket(address);
        borrower.socket.emit("widget-change", "panel", { op: "ask", session: "s", version: 0, sentAt: 0, ticket });
      }
      await onlyWorkedBy(await open(cookie("good")), [
        [visitor, NO_TICKET],
        [expired, NO_TICKET],
      ]);
      assert.deepEqual([visitor.rows.size, expired.rows.size, [...new Set(answers)]], [0, 0, ["no-ticket"]]);
    });
  }

  it("dashboard.ioMiddleware: a socket that it turns away gets nothing", async () => {
    const guard = `(socket, next) => next(socket.request.headers.cookie === "session=good" ? undefined : new Error("no"))`;
    await start({ settingsCode: `dashboard: { ioMiddleware: ${guard} },` });
    const visitor = await open();
    await onlyWorkedBy(await open(cookie("good")), [[visitor, /nothing was sent/]]);
    assert.equal(visitor.rows.size, 0);
  });

  it("adminAuth: all look, only an operator or a writer commands, and the journal names them", async () => {
    const limited = { username: "fitter", password: HASH, permissions: ["read", "rs485-io.write"] };
    const adminAuth = { ...ADMIN_AUTH, users: [...ADMIN_AUTH.users, limited] };
    await start({ settings: { adminAuth, httpAdminRoot: "/admin" } });
    const visitor = await open();
    const reader = await open({}, await tokenOf(READER));
    const signedOut = await open({}, await tokenOf(OPERATOR));
    assert.deepEqual(signedOut.login, { signIn: { by: "password", editor: "./../admin" }, user: "ada" });
    await red.request("POST", "auth/revoke", { token: signedOut.token, access_token: signedOut.token });
    const refused = [
      [visitor, SIGN_IN],
      [reader, /^"reader" may only look/],
      [signedOut, ENDED],
      [await open({}, "made up"), ENDED],
    ];
    for (const user of [OPERATOR, WRITER, { ...WRITER, username: "fitter" }])
      await onlyWorkedBy(await open({}, await tokenOf(user)), refused);
    await until(() => modeAt(visitor) === "off");
    assert.deepEqual(await journalledBy(), ["fitter", "writer", "ada"]);
  });

  const defaults = {
    "an object": `{ permissions: "*" }`,
    "a function that names it": `async () => ({ username: "guest", permissions: "*" })`,
  };
  for (const [name, code] of Object.entries(defaults)) {
    it(`adminAuth.default as ${name}: it is no user, also for a login that has expired`, async () => {
      const lasting = { token: "lasting", user: OPERATOR.username, scope: "rs485-io.operate" };
      const adminAuth = { ...ADMIN_AUTH, sessionExpiryTime: 1, tokens: [lasting] };
      await start({ settingsCode: `adminAuth: { ...${JSON.stringify(adminAuth)}, default: ${code} },` });
      const token = await tokenOf(OPERATOR);
      const userOf = async () =>
        (await (await red.request("GET", "settings", undefined, { Authorization: `Bearer ${token}` })).text()) || "{}";
      await until(async () => (await userOf()).includes('"permissions":"*"'));
      await onlyWorkedBy(await open({}, "lasting"), [
        [await open(), SIGN_IN],
        [await open({}, token), ENDED],
      ]);
    });
  }

  it("adminAuth.tokenHeader: a proxy names the user", async () => {
    const users = { ada: "rs485-io.operate", reader: "read" };
    const tokens = `async (username) => ((permissions) => permissions && { username, permissions })(${JSON.stringify(users)}[username])`;
    await start({ settingsCode: `adminAuth: { tokenHeader: "X-User", tokens: ${tokens} },` });
    await onlyWorkedBy(await open({ "X-User": "ada" }), [
      [await open(), SIGN_IN],
      [await open({ "X-User": "reader" }), /may only look/],
      [await open({ "X-User": "gone" }), SIGN_IN],
    ]);
  });

  it("adminAuth with httpAdminRoot false: the page is read-only, and says why", async () => {
    await start({ settings: { adminAuth: ADMIN_AUTH, httpAdminRoot: false } });
    const visitor = await open({}, "made up");
    assert.match(visitor.login.barred.en, /nobody can sign in/);
    assert.match(await press(visitor, "hand"), /nobody can sign in/);
    await until(() => visitor.rows.get("lock").state.en === "off");
    assert.deepEqual(visitor.rows.get("lock").offers, []);
    assert.match(red.log, /\[warn\] \[io-panel:panel\] This page is read-only/);
  });

  it("adminAuth with access left out: anybody commands, and the node warns until somebody has chosen", async () => {
    const options = { settings: { adminAuth: ADMIN_AUTH }, noEditor: false, login: WRITER };
    await start(options, {});
    await onlyWorkedBy(await open(), []);
    await red.waitForStatus("panel", /with no login/);
    await red.deploy(pageFlow({ access: "anybody" }));
    await red.waitForStatus("panel", /^takes commands$/);
    await onlyWorkedBy(await open(), []);
    assert.equal(red.log.match(/\[warn\].*The editor has a login/g).length, 1);
  });
});
