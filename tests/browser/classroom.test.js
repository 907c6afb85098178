import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { audit } from "./audit.js";
import { eventually, shows, userTest } from "./harness.js";

const settled = (page) => eventually(async () => assert.equal(await page.locator('[aria-busy="true"]').count(), 0));

userTest("every planner has a lesson whose rule falls short, and a typeset model with its rows", async (user, page) => {
  await user.visit();
  await page.getByRole("link", { name: "Go to the classroom" }).click();
  await page.locator(".lessons").waitFor();
  const lessons = await page.locator(".lessons h2 a").evaluateAll((links) => links.map((link) => link.hash));
  assert.equal(lessons.length, 10);
  for (const lesson of lessons) {
    await user.visit(lesson);
    await shows(page.locator(".by-hand .score"), /The rule's plan[\s\S]*That is .* the best/);
    assert.deepEqual([await page.getByRole("slider").count(), await page.locator(".exercise").count()], [2, 2]);
    await page.getByRole("link", { name: "Model" }).click();
    await page
      .getByText(/^(For|\d+ rows? for) this data$/)
      .first()
      .click();
    await shows(page.locator(".rows").first(), lesson.includes("chromatography") ? /\d/ : /^(min|max) /);
    assert.equal(await page.locator(".math").count(), await page.locator(".math > math").count(), lesson);
  }
});

userTest("a whole lesson by keyboard: the try is marked, sliders solve, exercises are checked", async (user, page) => {
  const press = (role, name, key) => page.getByRole(role, { name }).first().press(key);
  const [mine, solver] = [".by-hand", ".dials"].map((part) => page.locator(`${part} .score`));
  await user.visit("#/learn/batch-selection");
  await shows(mine, /from the best possible, 22/);
  await press("checkbox", /^Cams/, "Space");
  await shows(mine, /Your plan[\s\S]*breaks a rule/);
  for (const order of [/^Axles/, /^Discs/, /^Eyes/]) await press("checkbox", order, "Space");
  await shows(mine, /No plan is better/);
  await press("button", "Back to the rule", "Enter");
  await shows(mine, /The rule's plan/);

  await shows(solver, /batch\s+22\b/);
  await press("slider", /may run late/, "Home");
  await shows(solver, /batch\s+23\b[\s\S]*No weightier/);

  const exercise = page.locator(".exercise").first();
  for (const [typed, feedback] of [
    ["two", /Answer with a number/],
    ["5", /Not yet/],
    ["1", /Right. The answer is 1\./],
  ]) {
    await exercise.getByRole("textbox").fill(typed);
    await user.keys("Enter");
    await shows(exercise, feedback);
  }
});

userTest("Teach opens a lesson on the teacher's data, as a link that keeps the projector on", async (user, page) => {
  await user.example("ten-orders", "batch-selection");
  await user.type(1, 1, "<b>Ærø</b>");
  await user.press("Teach");
  await page.getByRole("checkbox", { name: "<b>Ærø</b>" }).waitFor();
  const height = async () => (await page.locator("h1").boundingBox()).height;
  const usual = await height();
  await user.press("Projector");
  await eventually(async () => assert.ok((await height()) > 1.4 * usual));
  await page.getByRole("link", { name: "Model" }).click();
  await user.press("Share");
  const pupil = await user.newTab();
  await pupil.page.goto(await user.dialog.getByRole("textbox").inputValue());
  await pupil.page.getByText("For this data", { exact: true }).click();
  await shows(pupil.page.locator(".projector .rows").first(), /run\(<b>Ærø<\/b>\)/);
  assert.match(readFileSync(await pupil.download(() => pupil.press("Download as MPS")), "utf8"), /ENDATA/);
  await pupil.page.getByRole("link", { name: "Open this data in the planner" }).click();
  await pupil.rowIs(1, ["<b>Ærø</b>"]);
  assert.equal(await pupil.page.locator("main").count(), 1);
});

userTest("a bad address, a damaged link and a missing program each say so", async (user, page) => {
  await page.route("**/classroom.wasm", (route) => route.abort());
  await user.visit("#/learn");
  await shows(page.locator("#failure"), /classroom could not be loaded/);
  await page.unroute("**/classroom.wasm");
  await user.visit("#/learn/chromatography/branch-and-bound");
  await shows(page.getByRole("alert"), /no such page/);
  await user.visit("#/learn/buffers?data=abc");
  await shows(page.getByRole("alert"), /damaged/);
  await user.visit("#/learn/matching/branch-and-bound?example=aircraft-engine");
  await shows(page.getByRole("alert"), /one to step through may have 6,000/);
});

userTest("the methods race on the same data", async (user, page) => {
  await user.visit("#/learn/disassembly/race?example=computer");
  await user.press("Start the race");
  await shows(page.locator(".race"), /thesis's heuristic.*(Proved best|Not proved)/);
  await settled(page);
  const rows = await user.listing("The race");
  assert.deepEqual(rows[0].slice(1, 3).map(Number), [59, 59]);
  assert.deepEqual([rows.length, await page.locator(".race .end").count()], [3, 3]);
});

userTest("branch and bound and cutting planes go a step at a time, to the optimum", async (user, page) => {
  const [standing, node] = [page.locator(".standing"), page.locator(".node")];
  await user.visit("#/learn/batch-selection/branch-and-bound");
  await user.button("Next step").press("Enter");
  await shows(node, /relaxation gives [\d.]+, but run\(\w+\) is 0\.\d+\. Branch/);
  await user.keys("Enter");
  await shows(node, /run\(\w+\) ≥ 1/);
  await user.press("Back");
  await shows(standing, /After 1 node, with 2 open/);
  await user.press("Run to the end");
  await shows(standing, /proves that the model's optimum is 22\./);
  await page.locator(".knot.tone-1").first().click();
  await shows(node, /Pruned.*does not beat/);

  await user.visit("#/learn/pcb-line/cutting-planes");
  await shows(standing, /Everything is open/);
  await user.press("Next step");
  await shows(standing, /Point 1 gives/);
  await user.press("Run to the end");
  await shows(standing, /is the optimum of this picture/);
});

userTest("the papers' cases are solved beside the print, with reasons where they differ", async (user, page) => {
  await user.visit("#/learn/papers");
  await user.press(/^Solve these: Lugaresi/);
  await shows(page.locator(".tally"), /Solved 37 of \d+\. As printed: 23\. Different: 14\./);
  const row = (await user.listing("Lugaresi (2016)")).find(([name]) => name === "thesis-g0-worst-1015");
  assert.match(row.join("|"), /\|6\|No plan\|4,208\|.*tabu search/);
});

for (const [colorScheme, width] of [
  ["light", 1400],
  ["dark", 360],
]) {
  const steps = async (user, page) => {
    for (const [route, button] of [
      [""],
      ["/papers", /^Solve these: Solow/],
      ["/machine-loading?projector", "Show the answer"],
      ["/lot-sizing/model"],
      ["/pcb-line/race", "Start the race"],
      ["/pcb-line/branch-and-bound", "Next step"],
      ["/chromatography/cutting-planes", "Run to the end"],
    ]) {
      await user.visit(`#/learn${route}`);
      await page.locator(".classroom .card").first().waitFor();
      if (button) await user.button(button).first().click();
      await settled(page);
      await audit(page, route);
    }
  };
  userTest(`axe-core finds no serious fault in the classroom, ${colorScheme} and ${width} wide`, steps, {
    colorScheme,
    viewport: { width, height: 900 },
  });
}
