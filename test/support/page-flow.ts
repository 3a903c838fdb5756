/** A simulated pump with Hand-Off-Auto, on the page `/dashboard/pumps`. `/dashboard/public` has no widget. */
export function pageFlow(panel: object = { access: "users" }) {
  const page = (path) => ({ type: "ui-page", name: path, ui: "base", theme: "theme", path, layout: "grid" });
  const colors = { surface: "#fff", primary: "#00796b", bgPage: "#eee", groupBg: "#fff", groupOutline: "#ccc" };
  const nodes = [
    { id: "relays", type: "s7244-io", bus: "bus", address: 1, pollMs: 100, channels: { DO1: { name: "motor" } } },
    { id: "lock", type: "io-interlock", name: "Pump", output: "motor", modes: true },
    { id: "panel", type: "io-panel", group: "group", reach: "station", ...panel },
  ];
  return [
    { id: "tab", type: "tab", label: "Pumps" },
    { id: "bus", type: "rs485-bus", transport: "simulator" },
    { id: "base", type: "ui-base", name: "Dashboard", path: "/dashboard" },
    { id: "theme", type: "ui-theme", colors },
    { id: "page", ...page("/pumps") },
    { id: "public", ...page("/public") },
    { id: "group", type: "ui-group", name: "Pumps", page: "page", width: 12 },
    ...nodes.map((node, index) => ({ z: "tab", x: 150, y: 50 + 50 * index, wires: [], ...node })),
  ];
}
