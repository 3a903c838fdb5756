import { once } from "node:events";
import { createServer, type AddressInfo } from "node:net";

/** Holds a port of 127.0.0.1 that the system picks. */
export async function holdPort() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { port: (server.address() as AddressInfo).port, release: () => once(server.close(), "close") };
}

/** For a program that cannot be given port 0. */
export async function freePort() {
  const { port, release } = await holdPort();
  await release();
  return port;
}
