// The package's JSON Schemas, as the built engine describes them, and its TypeScript types.

import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { compile } from "json-schema-to-typescript";

/** @typedef {import("json-schema-to-typescript").JSONSchema} Schema */

/** @returns {Promise<{ planners: Record<string, { problem: Schema, plan: Schema, methods: string[] }>, shared: Record<string, Schema> }>} */
async function describe() {
  const worker = new Worker(pathToFileURL("pkg/dist/worker.js"));
  worker.postMessage(["files", await WebAssembly.compile(readFileSync("pkg/dist/files.wasm"))]);
  worker.postMessage([{ call: "describe" }, []]);
  const { kind, value } = await new Promise((resolve, reject) => worker.on("message", resolve).on("error", reject));
  await worker.terminate();
  if (kind !== "done") throw new Error(`the engine did not describe itself: ${JSON.stringify(value)}`);
  return value;
}

export async function writeTypes() {
  const { planners, shared } = await describe();
  const [named, entries] = [{ ...shared }, /** @type {string[]} */ ([])];
  mkdirSync("pkg/dist/schemas");
  for (const [id, { problem, plan, methods }] of Object.entries(planners)) {
    const name = id.replace(/(?:^|-)(.)/g, (_, letter) => letter.toUpperCase());
    Object.assign(named, { [`${name}Problem`]: problem, [`${name}Plan`]: plan });
    entries.push(`  "${id}": { problem: ${name}Problem; plan: ${name}Plan; method: "${methods.join('" | "')}" };\n`);
    for (const [file, schema] of Object.entries({ [id]: problem, [`${id}.plan`]: plan })) {
      const whole = { $schema: "http://json-schema.org/draft-07/schema#", ...schema };
      writeFileSync(`pkg/dist/schemas/${file}.json`, `${JSON.stringify(whole, null, 2)}\n`);
    }
  }
  const types = await Promise.all(
    Object.entries(named).map(([name, schema]) =>
      compile(schema, name, { bannerComment: "", additionalProperties: false }),
    ),
  );
  writeFileSync("pkg/dist/types.d.ts", `export interface Planners {\n${entries.join("")}}\n${types.join("")}`);
  // The functions' own types come from their annotations, which this also checks.
  execFileSync("tsc", ["-p", "pkg"], { stdio: "inherit" });
  for (const name of ["interface", "workers"]) rmSync(`pkg/dist/${name}.d.ts`);
  for (const file of ["index", "element", "error"].map((name) => `pkg/dist/${name}.d.ts`)) {
    writeFileSync(file, readFileSync(file, "utf8").replaceAll('"#types"', '"./types.js"'));
  }
  const tag =
    'declare global {\n  interface HTMLElementTagNameMap {\n    "millwright-planner": MillwrightPlanner;\n  }\n}\n';
  writeFileSync("pkg/dist/element.d.ts", tag, { flag: "a" });
}
