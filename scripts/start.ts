// Serves Node-RED with a live demo. `npm start -- --help` tells how.
import { AUTO_BUTTONS, demoFlow, readingFlow } from "./start/flows";
import { checkHttpPort, press, runNodeRed } from "./start/node-red";
import { readOptions, USAGE, type Options } from "./start/options";
import { prepareUserDir, userDirOf } from "./start/user-dir";

function welcome({ adapter }: Options, url: string, userDir: string, changed: boolean): string {
  const running = adapter
    ? `Reading the modules on ${adapter.port} at ${adapter.baudRate} baud. Nothing is written to them.`
    : "A lift station is running on the simulator. Open the dashboard, and break a pump.";
  return [
    changed ? `Running the flow as you changed it. To go back to the demo, remove ${userDir}` : running,
    ...(adapter ? [] : [`  Dashboard: ${url}dashboard/lift-station`]),
    `  Editor:    ${url}`,
    "Ctrl-C stops it.",
  ].join("\n");
}

async function putInAuto(url: string): Promise<void> {
  try {
    for (const id of AUTO_BUTTONS) await press(url, id);
  } catch (error) {
    console.error(`The pumps are still in Off (${(error as Error).message}). Press Auto for each on the dashboard.`);
  }
}

async function main(): Promise<void> {
  const options = readOptions(process.argv.slice(2));
  if (!options) return console.log(USAGE);
  await checkHttpPort(options.httpPort);
  const userDir = userDirOf(options);
  const found = prepareUserDir(userDir, options.adapter ? readingFlow(demoFlow(), options.adapter) : demoFlow());
  process.exitCode = await runNodeRed(userDir, options.httpPort, (url) => {
    console.log(`\n${welcome(options, url, userDir, found === "changed")}\n`);
    // Only a flow that was just put there is sure to be on the simulator, and to have no Off that somebody chose for it.
    if (found === "new" && !options.adapter) void putInAuto(url);
  });
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
