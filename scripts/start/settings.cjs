// Node-RED's settings for the demo. Its editor has no login, so it listens on this computer alone.
module.exports = {
  uiHost: "127.0.0.1",
  flowFile: "flows.json",
  flowFilePretty: true,
  credentialSecret: false,
  nodesDir: [`${__dirname}/../..`],
  telemetry: { enabled: false, updateNotification: false },
  editorTheme: {
    tours: false,
    palette: { catalogues: [], categories: ["RS485", "RS485_control", "common", "function"] },
  },
};
