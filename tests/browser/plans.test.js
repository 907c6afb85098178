import assert from "node:assert/strict";
import { eventually, shows, userTest } from "./harness.js";

const parts = async (user) => (await user.listing("Build sheet")).map((row) => row.slice(2, 5));

async function solved(user) {
  await user.example("five-parts");
  await user.solve();
  return parts(user);
}

async function swap(user, serial, other) {
  await user.press(serial);
  await user.page.getByLabel("Swap with").selectOption(other);
  await user.press("Swap");
}

userTest("a plan is marked as stale while its data differs", async (user) => {
  await solved(user);
  await user.type(1, 3, "0.04");
  await shows(user.summary, /Out of date/);
  await shows(user.page.locator(".broken"), /A is .* below the minimum of 0\.04/);
  await user.keys("Control+z");
  await shows(user.summary, /Proved best/);
});

userTest("a hand edit is priced at once, and a kept part survives solving again", async (user) => {
  const before = await solved(user);
  const withM1 = before.findIndex((part) => part[1] === "M1");
  await swap(user, before[withM1][0], before[withM1][0] === "L5" ? "L1" : "L5");
  await shows(user.summary, /Edited by hand[\s\S]*The solver's plan: 0\.135/);
  assert.ok((await user.objective()) > 0.135);
  const edited = (await parts(user))[withM1];
  await user.press(`Keep part ${withM1 + 1}`);
  await user.solve();
  assert.ok((await parts(user)).some((part) => part.join() === edited.join()));
  assert.ok((await user.objective()) > 0.135);
  await user.page.locator('.pin[aria-pressed="true"]').click();
  await user.solve();
  assert.equal(await user.objective(), 0.135);
});

userTest("a hand edit that breaks a rule says which, and can be taken back", async (user, page) => {
  await user.example("tight-limits");
  await user.solve();
  const [component, serial] = (await user.listing("Left over")).find((row) => /fits with nothing/.test(row[2]));
  await swap(user, (await parts(user))[0][Number(component.at(-1)) - 1], serial);
  await shows(page.locator(".broken"), /Part 1: . is .*(below the minimum|above the maximum)/);
  await shows(user.summary, /Breaks a rule/);
  await user.press("Go back to it");
  await shows(user.summary, /Proved best/);
});

userTest("a pair is forbidden and a serial scrapped", async (user) => {
  const [[first, partner]] = await solved(user);
  await user.press(first);
  await user.press(`Never pair ${first} with ${partner}`);
  await user.solve();
  assert.notEqual((await parts(user)).find((part) => part[0] === first)[1], partner);
  await user.press("T1");
  await user.press("Scrap T1");
  await user.solve();
  await shows(user.summary, /4 parts built, 3 serials left over/);
  assert.deepEqual((await user.listing("Left over")).at(-1), ["Component 3", "T1", "Scrapped."]);
});

userTest("two scenarios are compared in data, plan and costs", async (user) => {
  await solved(user);
  await user.press("Scenarios");
  await user.press("Duplicate Five parts");
  await user.dialog.waitFor({ state: "hidden" });
  await user.type(1, 3, "0.04");
  await user.solve();
  const total = await user.objective();
  await user.tab("Compare");
  const changes = [["Characteristics", "A", "Minimum", "0.024", "0.04"]];
  await eventually(async () => assert.deepEqual(await user.listing("Changes in the data"), changes));
  const costs = await user.listing("Costs");
  assert.deepEqual(
    costs.map((row) => row[0]),
    ["A", "B", "C", "D", "E", "Total deviation"],
  );
  assert.deepEqual(costs.at(-1).slice(1).map(Number), [0.135, total, Number((total - 0.135).toFixed(3))]);
  assert.ok((await user.listing("Changes in the plan")).some((row) => row[2] === "left over"));
});

userTest("a sweep solves each value, and a point opens its plan", async (user, page) => {
  await user.example("five-parts");
  await user.click(1, 5);
  await user.tab("Sweep");
  await shows(page.locator(".pane-body:not([hidden]) h2"), /Vary Weight of A/);
  for (const [label, value] of Object.entries({ From: "-1", To: "3", Points: "5" })) {
    await page.getByLabel(label, { exact: true }).fill(value);
  }
  await user.press("Run sweep");
  await eventually(async () => assert.equal(await page.locator(".point").count(), 4));
  const rows = await user.listing("Sweep");
  assert.match(rows[0][2], /-1 is negative/);
  assert.deepEqual(rows[2].slice(0, 2), ["1", "0.135"]);
  await user.press("Open the plan for 3");
  await shows(user.summary, /Proved best/);
  assert.equal(await user.objective(), Number(rows[4][1]));
  await user.rowIs(1, ["A", "0.034", "0.024", "", "3"]);
});
