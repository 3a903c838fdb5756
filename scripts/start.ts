// Serves Node-RED with a live demo. `npm start -- --help` tells how.
import { demoFlow, readingFlow } from "./start/flows";
import { checkHttpPort, runNodeRed } from "./start/node-red";
import { readOptions, USAGE, type Options } from "./start/options";
import { prepareUserDir, userDirOf } from "./start/user-dir";

function welcome({ adapter }: Options, url: string, userDir: string, changed: boolean): string {
  const running = adapter
    ? `Reading the modules on ${adapter.port} at ${adapter.baudRate} baud. Nothing is written to them.`
    : "A lift station is running on the simulator. Its pumps begin in Off: press Auto for each on the dashboard.";
  return [
    changed ? `Running the flow as you changed it. To go back to the demo, remove ${userDir}` : running,
    ...(adapter ? [] : [`  Dashboard: ${url}dashboard/lift-station`]),
    `  Editor:    ${url}`,
    "Ctrl-C stops it.",
  ].join("\n");
}

async function main(): Promise<void> {
  const options = readOptions(process.argv.slice(2));
  if (!options) return console.log(USAGE);
  await checkHttpPort(options.httpPort);
  const userDir = userDirOf(options);
  const { changed } = prepareUserDir(userDir, options.adapter ? readingFlow(demoFlow(), options.adapter) : demoFlow());
  process.exitCode = await runNodeRed(userDir, options.httpPort, (url) =>
    console.log(`\n${welcome(options, url, userDir, changed)}\n`),
  );
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
