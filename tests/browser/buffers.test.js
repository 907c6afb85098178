import assert from "node:assert/strict";
import { command, eventually, shows, userTest } from "./harness.js";

userTest("a size changed by hand shows its finish, and the timeline zooms to a failure", async (user, page) => {
  await user.solved("thesis", "buffers");
  await shows(user.summary, /With 6 places, the line finishes at 1,023 at worst/);
  assert.equal(await page.locator(".bottleneck").count(), 1);
  const marks = async () => (await page.locator(".failures").getAttribute("d")).split("M").length - 1;
  const merged = await marks();
  await user.press("Next failure");
  await eventually(async () => assert.ok((await marks()) >= 10 && (await marks()) !== merged));
  await page.getByLabel("Size of the buffer from M2 to M3").fill("1");
  await user.keys("Enter");
  await shows(page.locator(".broken"), /finishes at 2,0\d\d.* after the deadline/);
});

userTest("the best and the worst finish are drawn as failures grow", async (user, page) => {
  await user.solved("thesis", "buffers");
  await page.getByLabel("Failures on").selectOption("2");
  await user.press("Draw the best and the worst");
  await eventually(async () => assert.equal((await user.listing("Finish as failures grow")).length, 9));
  assert.deepEqual((await user.listing("Finish as failures grow"))[0], ["0", "1,008.0", "1,018.0"]);
});

userTest("MTBF and MTTR give a confidence interval, a knee, and a workbook that checks", async (user) => {
  await user.solved("bottling", "buffers");
  assert.match((await user.listing("Fresh runs"))[2][1], /^[\d.]+ to [\d.]+$/);
  const workbook = await user.export("Plan as a workbook");
  assert.match(command("check", workbook, workbook), /breaks no rule/);
  await user.example("unequal", "buffers");
  await user.solve();
  await user.press("Throughput against total space");
  await user.points(13);
});

userTest("a deadline that cannot be met gives the earliest finish and its cause", async (user, page) => {
  await user.example("thesis", "buffers");
  await user.tab("Goal");
  await user.type(1, 2, "1015");
  await user.solve(/No plan/);
  await shows(page.locator(".reasons"), /earliest finish is 1,023 at worst[\s\S]*M\d sets it/);
  await user.press("Show the closest plan");
  await shows(user.summary, /finishes at 1,023/);
});
