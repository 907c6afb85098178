// Static hosts of different kinds, on this machine.

import { once } from "node:events";
import { createServer } from "node:http";
import { after } from "node:test";
import sirv from "sirv";

export const STRICT = "script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'; connect-src 'self'";

/**
 * Serves a folder under a path. While it runs, a test may change `root`, set `down`, or put a status and a body in
 * `replaced` for a file's name. `served` lists the paths that were asked for.
 */
export async function host(root, { under = "/", policy } = {}) {
  const own = { root, down: false, replaced: {}, served: [] };
  const server = createServer((request, response) => {
    const path = request.url.replace(/\?.*/, "");
    const [status, body] = own.replaced[path.split("/").pop()] ?? (path.startsWith(under) ? [] : [404]);
    if (own.down) return request.socket.destroy();
    own.served.push(path.slice(under.length));
    response.setHeader("Access-Control-Allow-Origin", "*");
    if (policy) response.setHeader("Content-Security-Policy", policy);
    if (status) return response.writeHead(status, { "Content-Type": "text/html" }).end(body);
    request.url = path.slice(under.length - 1);
    sirv(own.root, { dev: true })(request, response);
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  servers.push(server);
  const origin = `http://127.0.0.1:${server.address().port}`;
  return Object.assign(own, { origin, address: origin + under });
}

const servers = [];
after(() => {
  for (const server of servers) server.close().closeAllConnections();
});
