// The examples of docs/embedding.md, as they are printed.

import assert from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { eventually, folder, readJson, userTest } from "./harness.js";
import { host } from "./hosts.js";

const examples = [...readFileSync("docs/embedding.md", "utf8").matchAll(/```\w+\n([^`]*)```/g)].map(([, text]) => text);
const [functions, element, frame] = examples;
const problem = readJson("www/examples/buffers/unequal.json");

async function portal(page, body) {
  const root = folder();
  const site = await host(root);
  cpSync("pkg/dist", root, { recursive: true });
  const imports = { millwright: "./index.js", "millwright/element": "./element.js" };
  const given = `problem = ${JSON.stringify(problem)}; save = (detail) => (saved = detail); onmessage = ({ data }) => save(data)`;
  const head = `<!doctype html><script type="importmap">${JSON.stringify({ imports })}</script><script>${given}</script>`;
  writeFileSync(join(root, "index.html"), head + body(site));
  await page.goto(site.address);
}

const saved = (page, field, value) =>
  eventually(async () => assert.equal((await page.evaluate(() => globalThis.saved))?.[field], value));

userTest("the embedding guide's three examples work", async (user, page) => {
  assert.equal(examples.length, 3);
  await portal(page, () => `<script type="module">${functions} save(result);</script>`);
  await saved(page, "status", "optimal");
  await portal(page, () => element);
  await user.press("Solve");
  await saved(page, "status", "optimal");
  const plans = await host("dist");
  await portal(page, ({ origin }) =>
    frame.replace("https://plans.example", plans.origin).replace("https://portal.example", origin),
  );
  await saved(page, "type", "ready");
});
