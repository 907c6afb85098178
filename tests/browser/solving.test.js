import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { eventually, file, shows, userTest } from "./harness.js";

const RUNNING = /Searching[\s\S]*parts built/;

userTest("from the home page to a proved plan", async (user, page) => {
  await user.visit();
  await shows(page.locator(".planner").first(), /Selective assembly[\s\S]*which ones go together/);
  await page.getByRole("link", { name: /^Aircraft engine/ }).click();
  await user.solve();
  await shows(user.summary, /25 parts built, none left over\. No better match exists\./);
  assert.equal(await user.objective(), 0.561);
  assert.equal((await user.listing("Build sheet")).length, 25);
  assert.equal(await page.locator(".multiples svg").count(), 5);
  await page.goBack();
  await shows(page.locator("h1"), /best plan/);
});

userTest("the hidden perfect match is found", async (user) => {
  await user.example("perfect-300");
  await user.solve();
  await shows(user.summary, /300 parts built/);
  assert.equal(await user.objective(), 0);
});

userTest("leftovers are listed with their reasons", async (user) => {
  await user.example("tight-limits");
  await user.solve();
  const reasons = (await user.listing("Left over")).map((row) => row[2]);
  assert.equal(reasons.length, 24);
  assert.ok(reasons.some((why) => /fits with nothing.*(below the minimum|above the maximum)/.test(why)));
  assert.ok(reasons.some((why) => /needed elsewhere/.test(why)));
});

userTest("the paper's method can be chosen", async (user, page) => {
  await user.example("five-parts");
  await page.getByText("Options").click();
  await page.getByLabel("Method").selectOption("paper");
  await user.solve();
  await page.getByText("Details").click();
  await shows(page.locator(".figures"), /Bound\s+0\.135[\s\S]*Method\s+paper/);
});

userTest("a large solve shows its progress, takes typing, and stops with its best plan", async (user, page) => {
  await user.example("random-2000");
  await user.press("Solve");
  await shows(user.summary, /Searching[\s\S]*2,000 parts built/);
  await page.locator(".progress .line.second[d^=M]").waitFor({ state: "attached" });
  await page.getByLabel("Scenario name").fill("Typed while solving");
  await user.keys("Enter");
  await user.press("Stop");
  await shows(user.summary, /Meets every rule[\s\S]*2,000 parts built/);
  await eventually(() => assert.ok(page.workers().length <= 2));
  await user.press("Solve");
  await user.type(1, 2, "0.035");
  await user.rowIs(1, ["A", "0.035"]);
  await user.press("Stop");
  await shows(user.summary, /Out of date/);
});

userTest("a time limit ends the search", async (user, page) => {
  await user.example("random-2000");
  await page.getByText("Options").click();
  await page.getByLabel("Time limit").selectOption("2");
  await user.solve(/Meets every rule/);
});

userTest("a fault leads to its cell, and blocks solving until it is mended", async (user, page) => {
  await user.example("five-parts");
  await user.tab("Serials");
  await user.type(2, 2, "L1");
  await user.tab("Characteristics");
  await shows(page.locator(".faults"), /row 2 .*Serial.*is repeated/);
  await user.press("Solve");
  await shows(page.locator(".cell-status"), /Row 2, Serial .*is repeated/);
  await page.keyboard.type("L2");
  await user.keys("Enter");
  await user.solve();
});

userTest("a problem file is saved and opened again", async (user, page) => {
  await user.example("five-parts");
  await user.type(1, 3, "0.03");
  const saved = await user.export("Problem file");
  await user.example("aircraft-engine");
  await user.open(file("mine.json", readFileSync(saved)));
  await user.rowIs(1, ["A", "0.034", "0.03"]);
  await user.open(file("typo.json", readFileSync(saved, "utf8").replace('"min"', '"minn"')));
  await shows(user.dialog, /typo\.json, Characteristics, row 1: unknown field "minn"; did you mean "min"/);
  await user.press("Cancel");
  await shows(page.getByRole("tab", { name: "Serials" }), /15/);
});

const worker = readFileSync("pkg/dist/worker.js", "utf8");
const script = (body) => ({ contentType: "text/javascript", body });
const HOG = `const instantiate = WebAssembly.instantiate;
  WebAssembly.instantiate = async (...parts) => {
    const instance = await instantiate(...parts);
    instance.exports.memory.grow(65536 - instance.exports.memory.buffer.byteLength / 65536);
    return instance;
  };`;
const FAILURES = {
  "is missing": ["worker.js", { status: 404 }, /worker\.js could not be loaded/],
  "has no WebAssembly": ["matching.wasm", { status: 404 }, /matching\.wasm could not be loaded/],
  "is sent a page for its WebAssembly": ["matching.wasm", { body: "<html>" }, /matching\.wasm could not be loaded/],
  // With no clock, the solver's own Rust code panics.
  panics: ["worker.js", script(`globalThis.performance = undefined;\n${worker}`), /fault of its own/],
  "runs out of memory": [
    "worker.js",
    script(`${HOG}
${worker}`),
    /ran out of memory/,
  ],
};

for (const [how, [path, response, message]] of Object.entries(FAILURES)) {
  userTest(`a worker that ${how} gives a message and loses nothing`, async (user, page) => {
    await page.context().route(`**/${path}`, (route) => route.fulfill(response));
    await user.example("perfect-300");
    await user.type(1, 2, "0.035");
    await user.press("Solve");
    await shows(page.locator(".plan [role=alert]"), message);
    await user.rowIs(1, ["A", "0.035"]);
    await page.context().unrouteAll();
    await eventually(async () => {
      await user.press("Solve");
      await user.idle();
      assert.match(await user.summary.innerText({ timeout: 500 }), /Proved best/);
    });
  });
}

userTest("a reload in mid-solve keeps the data and the best plan so far", async (user, page) => {
  await user.example("random-2000");
  await user.type(1, 2, "0.035");
  await user.press("Solve");
  await shows(user.summary, RUNNING);
  await page.waitForTimeout(1000);
  await page.reload();
  await user.rowIs(1, ["A", "0.035"]);
  await shows(user.summary, /Meets every rule[\s\S]*parts built/);
});

userTest("a page that cannot load says so", async (user, page) => {
  await page.route("**/app.wasm", (route) => route.fulfill({ status: 404 }));
  await user.visit();
  await shows(page.getByRole("alert"), /could not start/);
});
