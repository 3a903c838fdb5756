import { nodeType } from "../runtime/adapter";

export = nodeType("rs485-settings", (adapter, config) => {
  adapter.join("settings", { id: adapter.node.id, values: { ...config } }, {});
});
