import { addTestRoutes } from "../../nodes/io-test/routes";
import { withRoutes } from "../../nodes/setup/routes";

/** Every route that the package registers, with the permission that it asks for. */
export function registeredRoutes(): { method: string; path: string; permission: string }[] {
  const routes = [];
  const adder = (method) => (path, guard) => routes.push({ method, path: path.slice(1), permission: guard.permission });
  withRoutes(addTestRoutes)({
    httpAdmin: { get: adder("GET"), post: adder("POST"), delete: adder("DELETE") },
    auth: { needsPermission: (permission) => ({ permission }) },
  });
  return routes;
}
