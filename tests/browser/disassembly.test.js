import assert from "node:assert/strict";
import { command, file, shows, userTest } from "./harness.js";

userTest("the pen is proved, with its line, graph, parts and the thesis's bounds", async (user, page) => {
  await user.solved("pen", "disassembly");
  assert.equal(await user.objective(), 217.75);
  assert.equal(await page.locator(".graph .block:not(.unchosen)").count(), 9);
  assert.deepEqual((await user.listing("Parts recovered and left"))[1], ["B", "1", "40", "Sold"]);
  assert.deepEqual((await user.listing("Tasks left out"))[0], ["1", "2 is done in its place"]);
  await page.getByText("Details").click();
  await shows(page.locator(".relaxations"), /PC-LP\s+239\.8375[\s\S]*PC-SLP\s+217\.75/);
});

userTest("profit is drawn against cycle time and station cost, and a point opens", async (user) => {
  await user.solved("computer", "disassembly");
  await user.press("Profit against station cost");
  await user.points(17);
  await user.press("Profit against cycle time");
  await user.points(37);
  await user.press("Open the plan for 24");
  await shows(user.summary, /Proved best[\s\S]*3 stations with a cycle of 24/);
});

userTest("a task is moved by hand, pinned and kept apart", async (user, page) => {
  await user.solved("lamp", "line-balancing");
  await page.locator(".graph .block", { hasText: "Pack" }).click();
  await user.dialog.getByLabel("Station").selectOption("0");
  await user.press("Change this plan by hand");
  await shows(page.locator(".broken"), /Task Pack needs Test the circuit done before it/);
  await user.press("Move or pin a task");
  await user.dialog.getByLabel("Task", { exact: true }).selectOption("Label");
  await user.dialog.getByLabel("Station").selectOption("0");
  await user.press("Pin it to that station");
  await user.solve();
  assert.match((await user.listing("Station loads"))[0][3], /Label/);
  await user.press("Move or pin a task");
  await user.dialog.getByLabel("Other task").selectOption("Label");
  await user.press("Keep apart");
  await user.solve(/No plan/);
  await shows(
    page.locator(".reasons"),
    /Label is pinned to station 1 and tasks Weight the base and Label are kept apart/,
  );
});

userTest("a published file opens as line balancing, and a loop typed into it is named", async (user, page) => {
  await user.visit();
  await page.getByRole("link", { name: "Assembly line balancing", exact: true }).waitFor();
  const sections =
    "<number of tasks>\n3\n<cycle time>\n10\n<task times>\n1 6\n2 4\n3 5\n<precedence relations>\n1,3\n2,3\n<end>";
  await user.open(file("line.alb", sections));
  await user.press("Open as a new scenario");
  await user.solve(/Proved best[\s\S]*2 stations with a cycle of 10/);
  await user.type(1, 3, "3");
  await user.solve(/No plan/);
  await shows(page.locator(".reasons"), /There is a loop: task 1 needs 3, which needs 1/);
});

userTest("the horizon has zones and stocks, takes a change by hand, and exports", async (user, page) => {
  await user.solved("pen", "disassembly-horizon", /Meets every rule/);
  assert.ok((await user.objective()) > 541.27);
  await page.getByRole("img", { name: "Stock of EFGHIJ over time" }).waitFor();
  const workbook = await user.export("Plan as a workbook");
  assert.match(command("check", workbook, workbook), /breaks no rule/);
  await page.getByLabel("Cycles of zone 1").fill("50");
  await user.keys("Enter");
  await shows(page.locator(".broken"), /more than the horizon/);
});
