import { TEST } from "../../lib/testing/settings";
import type { NodeAPI, Node, NodeDef } from "node-red";
import { addTestRoutes } from "./routes";

/** The node only holds a test, and does nothing at a deploy. */
export = (RED: NodeAPI): void => {
  RED.nodes.registerType(TEST.nodeType, function (this: Node, config: NodeDef) {
    RED.nodes.createNode(this, config);
  });
  addTestRoutes(RED);
};
