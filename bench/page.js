// How the page itself holds up on a large problem: typing, scrolling and Stop.

import { open } from "./ours.js";

/** @type {(values: number[]) => string} */
const summary = (values) => {
  const sorted = values.toSorted((a, b) => a - b);
  return `median ${sorted[sorted.length >> 1].toFixed(0)} ms, worst ${sorted[sorted.length - 1].toFixed(0)} ms`;
};

/** @type {(browser: import("playwright-core").Browser, site: string, file: string) => Promise<string[]>} */
export async function responsiveness(browser, site, file) {
  const page = await open(browser, site, file);
  await page.getByRole("tab", { name: "Serials" }).click();
  await page.locator('.sheet [aria-rowindex="2"] [role=cell]').nth(2).click({ force: true });
  /** From an act until the frame that shows it has been drawn. */
  const timed = (/** @type {"scroll" | "edit" | "stop"} */ act) =>
    page.evaluate(async (act) => {
      const input = /** @type {HTMLInputElement} */ (document.querySelector(".cursor"));
      const started = performance.now();
      if (act === "scroll") document.querySelector(".grid")?.scrollBy(0, 900);
      if (act === "stop") /** @type {HTMLElement} */ (document.querySelector(".solve")).click();
      if (act === "edit") {
        input.value = `0.00${Math.floor(started) % 10}`;
        input.dispatchEvent(new Event("input"));
        input.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
      }
      await new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)));
      return performance.now() - started;
    }, act);
  const repeat = async (/** @type {number} */ times, /** @type {() => Promise<number>} */ act) => {
    const taken = [];
    while (taken.length < times) taken.push(await act());
    return summary(taken);
  };
  const solveAnd = async (/** @type {() => Promise<number>} */ act) => {
    await page.locator(".solve").click();
    await page.waitForTimeout(2500);
    return act();
  };
  const lines = [
    `Scrolling by a screenful: ${await repeat(30, () => timed("scroll"))}`,
    `Entering a cell: ${await repeat(20, () => timed("edit"))}`,
    `Stop: ${await repeat(5, () => solveAnd(() => timed("stop")))}`,
  ];
  await solveAnd(async () => 0);
  lines.push(`Entering a cell while solving: ${await repeat(20, () => timed("edit"))}`);
  await page.close();
  return lines;
}

/** @type {(browser: import("playwright-core").Browser, site: string) => Promise<string>} */
export async function gammaSweep(browser, site) {
  const taken = [];
  while (taken.length < 5) {
    const page = await open(browser, site, "www/examples/batch-selection/screws.json");
    await page.locator(".solve").click();
    const time = page.getByText("Draw the price of protection").evaluate(async (/** @type {HTMLElement} */ button) => {
      const started = performance.now();
      button.click();
      while (document.querySelectorAll(".point").length < 21) await new Promise(requestAnimationFrame);
      return performance.now() - started;
    });
    taken.push(await time);
    await page.close();
  }
  return summary(taken);
}
