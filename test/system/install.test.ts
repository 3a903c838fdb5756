// The package as a user gets it: installed by npm into a fresh user directory, with nothing of this checkout at hand.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { inProject, NODE_TYPES, PACKAGE_NAME } from "../../scripts/build/project";
import { platformName, PLATFORMS, provide } from "../../scripts/compat/platforms";
import { fixture, fixtureBytes } from "../release/fixtures";
import { Editor, launchBrowser } from "../support/browser";
import { Example, EXAMPLE_NAMES } from "../support/examples";
import { localLinks } from "../support/links";
import { NodeRedProcess } from "../support/node-red-process";

const INSTALL_MS = 600_000;
const CHINESE = /\p{Script=Han}/u;
const GROUPS = {
  "en-US": ["RS485 modules", "RS485 control", "RS485 tools"],
  "zh-CN": ["RS485 模块", "RS485 控制", "RS485 工具"],
};

const SHIPPED = [
  /^(package\.json|LICENSE|README(\.zh-CN)?\.md)$/,
  /^dist\/(bin|lib|nodes)\/[\w/-]+\.js$/,
  /^dist\/nodes\/[\w/-]+\.(html|svg|json)$/,
  /^dist\/BUNDLED-LICENSES\.txt$/,
  /^resources\/[\w-]+\.js$/,
  /^examples\/[\w-]+\.json$/,
  /^docs\/[\w/.-]+\.(md|png|svg|csv|xlsx|json)$/,
];

const run = async (command: string, args: string[], cwd: string, env = {}) =>
  (await promisify(execFile)(command, args, { cwd, env: { ...process.env, ...env } })).stdout;

const filesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name).slice(folder.length + 1));

/** Each makes what `npm install` is given, in `folder`. */
const SOURCES = {
  "the tarball": async (folder: string) => {
    await run("npm", ["pack", "--pack-destination", folder], inProject());
    return join(folder, readdirSync(folder)[0]);
  },
  // A repository of its own holds the files as they are now, committed or not.
  "a git URL": async (folder: string) => {
    const git = (...args: string[]) =>
      run("git", ["--git-dir", join(folder, ".git"), "--work-tree", inProject(), ...args], inProject());
    await run("git", ["init", "--quiet"], folder);
    await git("add", "--all");
    await git(
      "-c",
      "user.name=test",
      "-c",
      "user.email=",
      "-c",
      "commit.gpgSign=false",
      "commit",
      "--quiet",
      "--no-verify",
      "--message",
      "test",
    );
    return `git+${pathToFileURL(folder)}`;
  },
};

for (const [sourceName, makeSource] of Object.entries(SOURCES)) {
  describe(`installed from ${sourceName}`, () => {
    let folder;
    let source;
    let browser;

    before(async function () {
      this.timeout(INSTALL_MS);
      folder = mkdtempSync(join(tmpdir(), "rs485-install-"));
      source = await makeSource(folder);
      browser = await launchBrowser();
    });

    after(async () => {
      await browser?.close();
      rmSync(folder, { recursive: true, force: true });
    });

    for (const platform of PLATFORMS) {
      describe(`on ${platformName(platform)}`, () => {
        let userDir;
        let red;
        let env;

        const get = async (path: string, headers = {}) => {
          const response = await red.request("GET", path, undefined, headers);
          assert.equal(response.status, 200, path);
          return response;
        };

        before(async function () {
          this.timeout(INSTALL_MS);
          const { node, redJs, ...programs } = provide(platform);
          env = programs.env;
          userDir = mkdtempSync(join(folder, "user-"));
          writeFileSync(join(userDir, "package.json"), JSON.stringify({ name: "node-red-project", private: true }));
          // Some build tools ask for Node.js 22. npm prepares a git package with --force, so --engine-strict judges only what is installed.
          await run(
            "npm",
            ["install", "--omit=dev", "--engine-strict", "--no-audit", "--no-fund", source],
            userDir,
            env,
          );
          red = await NodeRedProcess.start({ node, redJs, userDir, settings: { nodesDir: [] } });
        });

        after(() => red?.dispose());

        it("holds only what runs and its manual, and brings no tools along", () => {
          const files = filesIn(join(userDir, "node_modules", PACKAGE_NAME));
          assert.deepEqual(
            files.filter((file) => !SHIPPED.some((pattern) => pattern.test(file))),
            [],
          );
          assert.ok(files.includes("LICENSE") && files.includes("README.md"));
          const notices = join(userDir, "node_modules", PACKAGE_NAME, "dist", "BUNDLED-LICENSES.txt");
          assert.match(
            readFileSync(notices, "utf8"),
            /^@dagrejs\/dagre$[^]*Copyright[^]*^fflate$[^]*Copyright[^]*^hucre$[^]*Copyright[^]*^jsep$[^]*Copyright[^]*^papaparse$[^]*Copyright[^]*^uplot$[^]*Copyright/m,
          );
          assert.deepEqual(
            ["typescript", "esbuild", "node-red", "papaparse", "jsep", "@flowfuse"].filter((tool) =>
              existsSync(join(userDir, "node_modules", tool)),
            ),
            [],
          );
        });

        it("has all that its READMEs link to, and the pages and pictures that those lead on to", () => {
          const root = join(userDir, "node_modules", PACKAGE_NAME);
          const reached = new Set(["README.md", "README.zh-CN.md"]);
          for (const page of reached) {
            assert.ok(existsSync(join(root, page)), page);
            if (!page.endsWith(".md")) continue;
            // Only a README's own links must all lead somewhere. A maintainer's page may point into the source.
            for (const { file } of localLinks(page, root))
              if (page.startsWith("README") || /^(docs|examples)\//.test(file)) reached.add(file);
          }
          assert.ok(reached.has("docs/images/dashboard.png") && reached.has("examples/lift-station.json"));
        });

        it("loads every node", async () => {
          assert.match(
            red.log,
            new RegExp(`Node-RED version: v${platform.nodeRed}\\.[^]*Node.js +version: v${platform.nodeJs}\\.`),
          );
          const { nodes } = await (await get(`nodes/${PACKAGE_NAME}`)).json();
          assert.deepEqual(
            nodes.map(({ types, local, err }) => ({ types, local, err })),
            NODE_TYPES.map((type) => ({ types: [type], local: true, err: undefined })),
          );
        });

        it("serves each node's icon", async () => {
          const icons = (await (await get("icons")).json())[PACKAGE_NAME];
          assert.deepEqual(icons.toSorted(), NODE_TYPES.map((type) => `${type}.svg`).sort());
          for (const icon of icons) assert.match(await (await get(`icons/${PACKAGE_NAME}/${icon}`)).text(), /<svg/);
        });

        it("offers every example under Import", async () => {
          assert.deepEqual(
            await (
              await get(`library/examples/flows/${PACKAGE_NAME}`)
            )
              .json()
              .then((list) => list.map(({ fn }) => fn).sort()),
            EXAMPLE_NAMES.toSorted(),
          );
        });

        it("finds the serial driver", async () => {
          const example = new Example("first-m7116");
          Object.assign(example.find("rs485-bus"), { transport: "serial", port: join(userDir, "no-adapter") });
          await red.deploy(example.nodes);
          await red.waitForStatus(example.id("m7116-di", "Contacts"), /port not found/);
        });

        it("runs an example", async () => {
          const example = new Example("first-s7244");
          await red.deploy(await (await get(`library/examples/flows/${PACKAGE_NAME}/first-s7244`)).json());
          await red.inject(example.id("inject", "on"));
          await red.nextDebug(example.id("debug", "state"), ({ lamp, button }) => lamp && button);
          assert.doesNotMatch(red.log, /\[error\] \[(s7244|rs485-sim)/);
        });

        for (const locale of ["en-US", "zh-CN"] as const) {
          it(`has its palette, each node's help, and a panel, in ${locale}`, async () => {
            const editor = await Editor.open(browser, red.url, { locale });
            const helps = await editor.page.evaluate(
              (types) => types.map((type) => RED.nodes.getType(type) && RED.nodes.getNodeHelp(type)),
              NODE_TYPES,
            );
            const groups = editor.page.locator('.red-ui-palette-category[id*="RS485"]');
            assert.deepEqual(await groups.locator(".red-ui-palette-header").allTextContents(), GROUPS[locale]);
            const drawn = await groups.locator(".red-ui-palette-node").evaluateAll((nodes) =>
              nodes.map(({ dataset }) => {
                const { inputs, outputs, inputLabels, outputLabels = [] } = RED.nodes.getType(dataset.paletteType);
                return [dataset.paletteType, inputs === (inputLabels ? 1 : 0) && outputs === outputLabels.length];
              }),
            );
            assert.deepEqual(
              drawn,
              NODE_TYPES.slice(1, -1).map((type) => [type, true]),
              "in order, with a label for each port",
            );
            assert.deepEqual(NODE_TYPES.slice(1, 4), ["s7244-io", "m7116-di", "m1507-aio"]);
            await editor.add([{ id: "new", type: "m1507-aio" }]);
            await editor.edit("new");
            for (const text of [...helps, await editor.panel.innerText()]) {
              assert.ok(text.length > 20);
              // English help may give a maker's name in Chinese.
              assert.equal(
                [...text].filter((character) => CHINESE.test(character)).length > 10,
                locale === "zh-CN",
                text,
              );
            }
            await editor.close();
          });
        }

        // These come last: Node-RED's outline throws when a script opens a node's panel on a tab with many nodes.
        it("has the command, whose flow runs and gives its list and its sheet", async () => {
          const command = (...args: string[]) =>
            run(join(userDir, "node_modules", ".bin", "rs485-io"), [...args, "--lang", "en"], userDir, env);
          const flows = JSON.parse(await command("flow", inProject("docs", "samples", "machine-room.csv")));
          await red.deploy(flows);
          const alarms = flows.filter(({ type }) => type === "io-alarm");
          assert.ok(alarms.length > 0);
          for (const { id } of alarms) await red.waitForStatus(id, /^(normal|ALARM)/);
          assert.match(await command("list", "flows.json"), /M7116,1,DI1,door1Open,/);
          assert.match(await command("sheet", "flows.json"), /<table[^]*door1Open/);
        });

        /** Restarts on what a release has left in the user directory. @param release its folder among the fixtures */
        async function startOn(release: string) {
          const place = { z: "tab", x: 0, y: 0, bus: "bus", wires: [] };
          const flows = [
            { id: "tab", type: "tab" },
            { id: "bus", type: "rs485-bus", transport: "simulator" },
            ...fixture(join(release, "state/flow.json")).map((node) =>
              node.type === "tab" ? node : { ...place, ...node },
            ),
          ];
          await red.stop();
          for (const name of readdirSync(userDir).filter((name) => name.startsWith("rs485-io-")))
            rmSync(join(userDir, name), { recursive: true });
          writeFileSync(join(userDir, "flows.json"), JSON.stringify(flows));
          writeFileSync(join(userDir, "rs485-io-state.json"), fixtureBytes(join(release, "state/rs485-io-state.json")));
          await red.restart();
          return flows;
        }

        it("starts on the flows and the state file of release 0.1.0, with their latches and alarms", async () => {
          const flows = await startOn(".");
          // No simulated contact is closed, so only the file can be the cause of these.
          for (const id of ["damaged", "lost"]) await red.waitForStatus(id, /^latched/);
          await red.waitForStatus("stopped", /^off/);
          await red.waitForStatus("latched", /^ALARM, unacknowledged/);
          await red.waitForStatus("latched-acked", /^alarm, acknowledged/);
          assert.deepEqual(await (await get("flows")).json(), flows);
        });

        it("starts on the flows and the state file of release 0.2.0, with their latches, totals and setpoints", async () => {
          const flows = await startOn("0.2.0");
          for (const id of ["damaged", "lost"]) await red.waitForStatus(id, /^latched/);
          await red.waitForStatus("latched-acked", /^alarm, acknowledged/);
          await red.waitForStatus("litres", /^5020/);
          await red.waitForStatus("namesake", /^2\.5/);
          assert.deepEqual(await (await get("flows")).json(), flows);
        });
      });
    }
  });
}
