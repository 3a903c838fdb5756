import { nodeType } from "../runtime/adapter";
import { ValueNode } from "../runtime/value-node";

export = nodeType("io-logic", (adapter, config) => void new ValueNode(adapter, config));
