// What each released format left in a browser's storage opens whole. Never rewrite the files under fixtures/format-N.

import assert from "node:assert/strict";
import { readJson, shows, userTest } from "./harness.js";

const BACKUP = "tests/fixtures/format-1/backup.json";
const { scenarios } = readJson(BACKUP);

userTest("format 1's database opens with every scenario's data and plan", async (user, page) => {
  await user.visit("manifest.json");
  await page.evaluate(async (records) => {
    const opening = indexedDB.open("millwright", 1);
    opening.onupgradeneeded = () => {
      const store = opening.result.createObjectStore("scenarios", { keyPath: "id" });
      for (const record of records) store.put(record);
    };
    await new Promise((done) => opening.addEventListener("success", done));
    opening.result.close();
  }, scenarios);
  for (const { id, planner, name, body } of scenarios) {
    await user.visit(`#/${planner}?scenario=${id}`);
    await page.locator(`.print-title:text-is("${name}")`).waitFor({ state: "attached" });
    assert.equal(await user.objective(), JSON.parse(body).solved.outcome.objective);
    assert.doesNotMatch(await user.summary.innerText(), /Out of date|Breaks/);
    const exported = readJson(await user.export("Problem file"));
    assert.deepEqual(exported.data, readJson(`tests/fixtures/format-1/${planner}.json`).data);
  }
});

userTest("format 1's backup restores", async (user) => {
  await user.visit();
  await user.open(BACKUP);
  await shows(user.toast, /Restored 10 scenarios/);
});
