import { S7244 } from "../../lib/models/s7244";
import { defineModuleNode } from "../editor/module";

defineModuleNode(S7244);
