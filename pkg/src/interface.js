// Loads the interface, and gives it what src/worker/host.rs asks for.

import * as app from "#app";
import { unloaded } from "./error.js";
import { compile, hire } from "./workers.js";

/**
 * @param {import("./workers.js").Locate} locate
 * @param {(text: string) => void} failed Hears that the interface has stopped.
 * @returns {Promise<typeof app>}
 */
export async function loadInterface(locate, failed) {
  try {
    await app.default({ module_or_path: await compile(await locate("app.wasm")) });
  } catch {
    throw unloaded("app.wasm");
  }
  app.setHost({
    hire: (planner, hear) => hire(locate, planner, hear),
    text: async (path) => {
      const response = await fetch(await locate(path));
      if (!response.ok) throw unloaded(path);
      return response.text();
    },
    failed,
  });
  return app;
}
