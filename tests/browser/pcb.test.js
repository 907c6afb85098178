import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { eventually, file, shows, userTest } from "./harness.js";

const rows = Array.from({ length: 40 }, (_, at) => `R${at},${at ? "10k" : "10K"},R_0402,${at},${at % 5},0,top`);
const others = ["U1,=MCU,LQFP-48,9,9,0,top", "FID1,Fiducial,Mark,0,9,0,top", "C1,1u,C_0402,1,1,0,bottom"];
const board = ["Ref,Val,Package,PosX,PosY,Rot,Side", ...rows, ...others].join("\n");

userTest("a placement file becomes a line, with a file for each machine", async (user, page) => {
  await user.visit();
  await user.open(file("board.csv", board));
  for (const [question, answer] of [
    [/both sides/, "top"],
    [/fiducials.*FID1/, "drop"],
    [/only in case/, "merge"],
  ]) {
    await user.dialog.getByLabel(question).selectOption(answer);
  }
  await shows(user.dialog, /Components\s*2 rows/);
  await user.press("Open as a new scenario");
  await user.solve();
  await shows(user.summary, /an hour/);
  assert.equal(await page.locator(".spot").count(), 41);
  const files = [];
  for (const button of await user.button(/^Placement file for/).all()) {
    files.push(
      ...readFileSync(await user.download(() => button.click()), "utf8")
        .trim()
        .split(/\r?\n/)
        .slice(1),
    );
  }
  assert.equal(files.length, 41);
  assert.match(files.join("\n"), /U1,'=MCU,LQFP-48,9,9,0,top/);
});

userTest("a reel is moved by hand, and pinned", async (user, page) => {
  await user.solved("controller", "pcb-line");
  const best = await user.objective();
  await page.getByLabel("Move 100n 0402 from Chip shooter").selectOption("Fine placer");
  await eventually(async () => assert.ok((await user.objective()) > best));
  await user.press("Keep all of 100n 0402 on Fine placer");
  await shows(user.summary, /Out of date/);
  await user.solve();
  assert.ok((await user.objective()) > best);
  assert.ok((await user.listing("Feeders of Fine placer")).some((row) => row[0] === "100n 0402"));
});
