import { RED } from "./red";

export const NO_DASHBOARD = {
  en: "The operator's page needs FlowFuse Dashboard. Install @flowfuse/node-red-dashboard in Manage palette.",
  zh: "操作员页面需要 FlowFuse Dashboard。请在“节点管理”中安装 @flowfuse/node-red-dashboard。",
};

export const hasDashboard = (): boolean => Boolean(RED.nodes.getType("ui-group"));
