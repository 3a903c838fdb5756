// What each property of `io-panel` does. How the node talks to its page is private, and is not noted.
import { PanelRig } from "../../support/panel-rig";
import { named } from "./steps";

const setpoint = (name: string, z: string) => ({
  id: name,
  type: "io-tag",
  z,
  name,
  kind: "number",
  stored: true,
  initial: 1,
});

const PLANT = [
  {
    id: "panel",
    type: "s7244-io",
    address: 1,
    action: "write",
    channels: named({ DI1: "door", DI2: "gate", DO1: "lamp" }),
  },
  setpoint("Here", "tab"),
  { id: "other", type: "tab", label: "Other" },
  setpoint("Elsewhere", "other"),
];
const NAMES = ["door", "gate", "lamp", "Here", "Elsewhere"];

async function show(properties: object) {
  const rig = new PanelRig();
  await rig.start([...PLANT, { id: "page", type: "io-panel", group: "group", ...properties }]);
  const page = await rig.open();
  const { group, order, width, height } = rig.widget;
  const shown = page.rows.map(({ name }) => name).filter((name) => NAMES.includes(name));
  if (page.actions("lamp").includes("on")) await page.press("lamp", "on");
  return {
    place: { group, order: order ?? null, width, height },
    shown,
    takingCommands: shown.filter((name) => page.actions(name).length > 0),
    lampIsOn: rig.contacts.relay("DO1"),
  };
}

export const PANEL_SCENES = {
  "only a group": () => show({}),
  "a place, and its own station": () =>
    show({ order: 2, width: 6, height: 0, reach: "station", readOnly: false, tags: [] }),
  "read-only": () => show({ reach: "plant", readOnly: true }),
  "listed and hidden tags": () => show({ tags: [{ tag: "gate" }, { tag: "Here", hide: true }] }),
};
