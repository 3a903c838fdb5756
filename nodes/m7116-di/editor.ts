import { M7116 } from "../../lib/models/m7116";
import { defineModuleNode } from "../editor/module";

defineModuleNode(M7116);
