import assert from "node:assert/strict";
import { eventually, shows, userTest } from "./harness.js";

userTest("the dial solves again, and its price is drawn from 0 to 20", async (user, page) => {
  await user.solved("screws", "batch-selection");
  await page.getByLabel("Allow for up to").fill("5");
  await user.keys("Enter");
  await eventually(async () => assert.equal(await user.objective(), 783));
  const values = async (button) => {
    await user.press(button);
    await user.points(21);
    return (await user.listing("Points of the curve")).map((row) => Number(row[1]));
  };
  const free = await values("Draw the price of protection");
  assert.deepEqual([free[0], free[5]], [952, 783]);
  await page.getByRole("img", { name: /^The chance of overrunning/ }).waitFor();
  await user.press("Undo");
  await user.points(0);
  const dependent = await values(/^The same, keeping/);
  assert.ok(dependent[0] === 952 && dependent.every((value, at) => value <= free[at]) && dependent[20] < free[20]);
});

userTest("a risk is asked for, and met", async (user, page) => {
  await user.solved("screws", "batch-selection");
  await user.press("Find the best such plan");
  await shows(page.locator(".answer"), /best plan found with a risk of at most 5%/);
  await user.idle();
  const simulated = Number.parseFloat(await page.locator(".estimates b").first().innerText());
  assert.ok(simulated <= 5 && simulated > 3, `${simulated}`);
});

userTest("orders are added by hand, pinned, and planned batch after batch", async (user, page) => {
  await user.solved("ten-orders", "batch-selection");
  const [dropped, , , cause] = (await user.listing("Dropped orders"))[0];
  assert.match(cause, /^(Time|Protection): it takes/);
  await user.press(`Add ${dropped}`);
  await shows(page.locator(".broken"), /more than is available/);
  await user.press(`${dropped} must run`);
  await user.solve();
  await user.button(`Drop ${dropped}`).waitFor();
  await user.press(/^Plan batch after batch/);
  await shows(user.summary, /Proved best[\s\S]*All are done in 3 batches/);
});

userTest("machine loading is proved, edited by hand, and keeps a tool mounted", async (user, page) => {
  await user.solved("workpieces", "machine-loading");
  assert.equal(await user.objective(), 3002);
  assert.ok((await user.listing("Shortage")).some(([part]) => part === "P6"));
  await user.press(/^P6, period 1:/);
  await page.getByLabel("Pieces", { exact: true }).fill("16");
  await user.press("Change this plan by hand");
  await shows(page.locator(".broken"), /Period 1: T\d (needs|is needed)/);
  await page.getByRole("img", { name: "Each magazine, slot by slot" }).locator(".block").first().click();
  await user.press("Keep it there in every period");
  await user.press(/^P6, period 1:/);
  await page.getByLabel("Pieces", { exact: true }).fill("3");
  await user.press("Fix this run");
  await user.solve();
  await user.button("P6, period 1: 3, fixed").waitFor();
  await shows(page.getByRole("tab", { name: /Stays mounted/ }), /1/);
});

userTest("large problems get a plan and a bound", async (user) => {
  await user.solved("order-book", "batch-selection");
  await user.example("large-shop", "machine-loading");
  await user.press("Solve");
  await shows(user.summary, /Searching[\s\S]*Make .* pieces.*at most .*% below the best possible/);
  await user.press("Stop");
  await shows(user.summary, /Meets every rule/);
});
