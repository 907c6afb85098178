import assert from "node:assert/strict";
import axe from "axe-core";

/** Fails on a serious fault of accessibility, or a page that is wider than its window. */
export async function audit(page, screen) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => globalThis.axe.run());
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  assert.deepEqual(
    serious.map(({ id, nodes }) => `${screen}: ${id} at ${nodes[0].html}`),
    [],
  );
  const spill = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  assert.ok(spill <= 0, `${screen} is ${spill} pixels wider than the window`);
}
