import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { eventually, file, readJson, shows, userTest } from "./harness.js";

async function names(user) {
  await user.press("Scenarios");
  const listed = await user.dialog.locator("li b").allInnerTexts();
  await user.press("Close");
  return listed.sort();
}

userTest("scenarios are duplicated, renamed, deleted and brought back", async (user, page) => {
  await user.example("five-parts");
  await user.solve();
  await user.press("Scenarios");
  await user.press("Duplicate Five parts");
  await eventually(async () => assert.equal(await page.getByLabel("Scenario name").inputValue(), "Five parts (copy)"));
  await page.getByLabel("Scenario name").fill("Tuesday");
  await user.keys("Enter");
  await user.saved();
  await page.reload();
  await shows(user.summary, /Proved best/);
  assert.deepEqual(await names(user), ["Five parts", "Tuesday"]);
  await user.press("Scenarios");
  await user.press("Delete Tuesday");
  await eventually(async () => assert.deepEqual(await names(user), ["Five parts"]));
  await user.toast.getByRole("button", { name: "Undo" }).click();
  await user.saved();
  await page.reload();
  assert.deepEqual(await names(user), ["Five parts", "Tuesday"]);
});

userTest("a backup restores everything, and one scenario of a newer format stays intact", async (user, page) => {
  await user.example("five-parts");
  await user.type(1, 2, "not yet known");
  await user.example("aircraft-engine");
  await user.press("Scenarios");
  const backup = readJson(await user.download(() => user.press("Back up all")));
  const [first] = backup.scenarios;
  const newer = { ...first, name: "Future", body: first.body.replace('"format":1', '"format":2') };
  backup.scenarios.push(newer);
  await page.evaluate(
    () => new Promise((done) => Object.assign(indexedDB.deleteDatabase("millwright"), { onsuccess: done })),
  );
  await user.visit();
  await user.open(file("backup.json", JSON.stringify(backup)));
  await shows(user.toast, /Restored 3 scenarios/);
  await page.locator(".recent").getByText("Future").click();
  await shows(page.getByRole("alert"), /Future: this is format 2, from a newer Millwright/);
  await user.visit("#/");
  await page.locator(".recent").getByText("Five parts").click();
  await user.rowIs(1, ["A", "not yet known"]);
  await user.press("Scenarios");
  const again = readJson(await user.download(() => user.press("Back up all")));
  assert.equal(again.scenarios.find((record) => record.name === "Future").body, newer.body);
});

userTest("two tabs on one scenario follow each other", async (user, page) => {
  await user.example("five-parts");
  await user.saved();
  const other = await user.newTab();
  await other.page.goto(page.url());
  await other.type(1, 2, "0.04");
  await user.rowIs(1, ["A", "0.04"]);
  await user.type(2, 2, "0.06");
  await other.rowIs(2, ["B", "0.06"]);
  assert.deepEqual(await names(user), ["Five parts"]);
});

userTest("two tabs that change one scenario at once both keep their work", async (user, page) => {
  await page.context().addInitScript(() => {
    BroadcastChannel.prototype.postMessage = () => {};
  });
  await user.example("five-parts");
  await user.saved();
  const other = await user.newTab();
  await other.page.goto(page.url());
  await other.type(1, 2, "0.04");
  await other.saved();
  await user.type(1, 2, "0.07");
  await shows(user.toast, /another tab/);
  await user.saved();
  await Promise.all([page.reload(), other.page.reload()]);
  await user.rowIs(1, ["A", "0.07"]);
  await other.rowIs(1, ["A", "0.04"]);
  assert.deepEqual(await names(user), ["Five parts", "Five parts (copy)"]);
});

userTest("with storage blocked, the page says so and works on", async (user, page) => {
  await page.addInitScript(() => {
    const get = () => {
      throw new DOMException("denied", "SecurityError");
    };
    for (const name of ["indexedDB", "localStorage"]) Object.defineProperty(window, name, { get });
  });
  await user.example("five-parts");
  await shows(page.locator(".banner"), /does not let Millwright store/);
  await user.type(1, 2, "0.04");
  await user.solve();
  await user.open("tests/fixtures/shafts.ods");
  await user.press("Open as a new scenario");
  await user.rowIs(1, ["Gap"]);
  await user.press("Scenarios");
  assert.match(readFileSync(await user.download(() => user.press("Back up all")), "utf8"), /Five parts/);
});

userTest("with storage full, the page says so and saves once there is room", async (user, page) => {
  await user.visit();
  const devtools = await page.context().newCDPSession(page);
  const origin = new URL(page.url()).origin;
  await devtools.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 1 });
  await user.example("random-2000");
  await shows(page.locator(".banner"), /storage is full/);
  await shows(page.locator(".saved"), /Not saved/);
  await devtools.send("Storage.overrideQuotaForOrigin", { origin });
  await user.type(1, 2, "0.04");
  await user.saved();
  assert.equal(await page.locator(".banner").count(), 0);
  await page.reload();
  await user.rowIs(1, ["A", "0.04"]);
});
