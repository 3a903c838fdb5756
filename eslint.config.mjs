import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

const SOURCE = ["{bin,lib,nodes,scripts,bench}/**/*.ts"];

/** What each folder of lib may use directly. It may also use whatever those use. */
const USES = {
  base: [],
  tags: ["base"],
  events: ["base"],
  history: ["tags"],
  store: ["events", "history"],
  modbus: ["base"],
  transport: ["base"],
  bus: ["modbus", "transport"],
  devices: ["modbus"],
  io: ["bus", "devices", "tags", "events"],
  control: ["tags", "events", "store"],
  commissioning: ["io"],
  profiles: ["commissioning"],
  simulator: ["modbus", "transport"],
  simulation: ["io", "control", "simulator"],
  panel: ["control"],
  testing: ["simulation"],
  flows: ["io", "control", "panel", "simulation", "testing"],
  diagram: ["flows"],
  table: ["base"],
  "io-list": ["table", "flows"],
  "cause-and-effect": ["flows", "diagram"],
  plant: ["control", "commissioning", "simulation"],
  link: ["plant"],
  "test-run": ["link", "flows"],
};

const reach = (folder) => [folder, ...USES[folder].flatMap(reach)];

const layers = Object.keys(USES).map((folder) => {
  const barred = Object.keys(USES).filter((other) => !reach(folder).includes(other));
  const patterns = [
    { regex: "^(node-red|@node-red/)|/nodes/", message: "lib never imports Node-RED or its adapters." },
    ...barred.map((other) => ({
      regex: `^(\\.\\./)+(lib/)?${other}(/|$)`,
      message: `lib/${folder} may not use lib/${other}.`,
    })),
  ];
  return { files: [`lib/${folder}/**`], rules: { "no-restricted-imports": ["error", { patterns }] } };
});

/** The files of lib that hold the plant's live objects. */
const LIVE = [
  "plant/(?!protocol$)",
  "bus/(bus|bus-device|device-list)$",
  "io/device/(live-bus|live-module|poller)$",
  "io/outputs/(?!commands$)",
  "io/raw/requests$",
  "tags/tag-table$",
  "events/event-stream$",
  "control/engine/engine$",
  "commissioning/(bus-leases?|leased-bus|module-session)$",
  "simulation/(simulation|sim-actions)$",
  "simulator(/|$)",
];

const thinNodes = {
  files: ["nodes/**"],
  ignores: ["nodes/**/editor/**", "nodes/**/editor.ts"],
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          {
            regex: `/lib/(${LIVE.join("|")})`,
            message: "Nodes and routes reach the plant only through lib/link/client.",
          },
        ],
      },
    ],
  },
};

const CONDITION = ":matches(IfStatement, ConditionalExpression, WhileStatement) > .test";
const CHANGE = `:matches(${[
  "AssignmentExpression",
  "UpdateExpression",
  "CallExpression[callee.property.name=/^(push|pop|shift|unshift|splice|add|set|delete)$/]",
].join(", ")})`;

/** Forms that save a line at the reader's cost. */
const COMPRESSED = [
  {
    selector: "VariableDeclarator[id.type='ArrayPattern'] > ArrayExpression.init:not(:has(> SpreadElement))",
    message: "Declare each variable on a line of its own.",
  },
  {
    selector: "AssignmentExpression[left.type='ArrayPattern'] > ArrayExpression.right",
    message: "Make each assignment on a line of its own.",
  },
  {
    selector: "ObjectExpression > SpreadElement > ObjectExpression, ArrayExpression > SpreadElement > ArrayExpression",
    message: "List these in place, without spreading a literal.",
  },
];

const SIDE_EFFECT = {
  selector: `${CONDITION}${CHANGE}, ${CONDITION} ${CHANGE}`,
  message: "A condition changes nothing. Make the change on a line before it.",
};

const oneThingOnALine = [
  { rules: { "no-restricted-syntax": ["error", ...COMPRESSED], "one-var": ["error", "never"] } },
  {
    files: SOURCE,
    rules: { "no-restricted-syntax": ["error", ...COMPRESSED, SIDE_EFFECT], "no-multi-assign": "error" },
  },
];

export default defineConfig(
  { ignores: ["dist", "resources", ".cache", ".demo", "**/node_modules"] },
  js.configs.recommended,
  tseslint.configs.strict,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error" } },
  {
    files: SOURCE,
    languageOptions: { parserOptions: { project: ["tsconfig.json", "tsconfig.editor.json"] } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      // An unhandled rejection ends the Node-RED process.
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/no-misused-promises": "error",
    },
  },
  { files: ["test/**"], languageOptions: { globals: { ...globals.mocha, ...globals.browser } } },
  oneThingOnALine,
  layers,
  thinNodes,
);
