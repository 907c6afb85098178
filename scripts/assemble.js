// Makes dist/ and pkg/dist/ from the compiled parts: `node scripts/assemble.js PARTS`. scripts/build calls it.

import { cpSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { bundler } from "./assemble/bundle.js";
import { writeSite } from "./assemble/site.js";
import { writeTypes } from "./assemble/types.js";

const parts = process.argv[2];
for (const folder of ["dist", "pkg/dist"]) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
}

/**
 * By program: its bindings.
 * @type {Record<string, string>}
 */
const bindings = {};
for (const folder of ["page", "solvers"].map((name) => join(parts, name))) {
  for (const [file, name] of readdirSync(folder).flatMap((file) => [...file.matchAll(/^(.*)_bg\.wasm$/g)])) {
    bindings[name] = join(folder, `${name}.js`);
    cpSync(join(folder, file), `${name === "classroom" ? "dist/release" : "pkg/dist"}/${name}.wasm`);
  }
}

const bundle = bundler(bindings);
await bundle("pkg/src/worker.js", "pkg/dist/worker.js", "iife");
await bundle(["pkg/src/index.js", "pkg/src/element.js"], "pkg/dist", "esm");
await writeSite(join(parts, "page/index.html"), bundle);
await writeTypes();
cpSync("LICENSE", "pkg/LICENSE");
cpSync("docs/embedding.md", "pkg/README.md");
