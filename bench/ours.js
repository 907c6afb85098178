// Drives the real page, as a user would, and reads its own account of the solve.

import { readFileSync } from "node:fs";

/** @typedef {import("playwright-core").Browser} Browser */
/** @typedef {import("playwright-core").Page} Page */
/**
 * @typedef {object} Run
 * @property {string} status
 * @property {number} objective
 * @property {number} bound
 * @property {number} seconds From the press of Solve to the proof, or to the cap.
 * @property {number} firstPlan Seconds until a plan is on the screen.
 * @property {number} workersMB The solving workers' WebAssembly memory.
 * @property {number} tabMB The peak resident size of the whole tab; NaN except on Linux.
 */

/**
 * A new tab, so that no compiled code or memory is left from an earlier run.
 * @type {(browser: Browser, site: string, file: string, prepare?: (page: Page) => Promise<void>) => Promise<Page>}
 */
export async function open(browser, site, file, prepare) {
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, serviceWorkers: "block" });
  page.setDefaultTimeout(0);
  await page.goto(site);
  await page.locator("input[type=file]").setInputFiles(file);
  await page.getByText("Ready to solve").waitFor();
  await prepare?.(page);
  // The time that a user takes to reach the button, in which the page starts and warms its first worker.
  await page.waitForTimeout(1500);
  return page;
}

/** @type {(browser: Browser) => Promise<number>} */
async function peakOfNewestTab(browser) {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const peak = (/** @type {number} */ id) => {
    try {
      return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))?.[1]) / 1000;
    } catch {
      return 0;
    }
  };
  return Math.max(...processInfo.filter(({ type }) => type === "renderer").map(({ id }) => peak(id))) || Number.NaN;
}

/** @type {(browser: Browser, site: string, file: string, cap: number, workers?: number, method?: string) => Promise<Run>} */
export async function solve(browser, site, file, cap, workers, method) {
  const page = await open(browser, site, file, async (page) => {
    await page.getByText("Options").click();
    await page.getByLabel("Time limit").evaluate((/** @type {HTMLSelectElement} */ select, seconds) => {
      select.add(new Option(seconds, seconds));
    }, String(cap));
    await page.getByLabel("Time limit").selectOption(String(cap));
    if (method) await page.getByLabel("Method").selectOption(method);
    if (workers) await page.getByLabel("Workers").selectOption(String(workers));
  });
  const firstPlan = await page.locator(".solve").evaluate(async (/** @type {HTMLElement} */ button) => {
    const started = performance.now();
    button.click();
    await new Promise((shown) => {
      const look = () => document.querySelector(".objective, .reasons, .plan [role=alert]") && shown(undefined);
      new MutationObserver(look).observe(document.body, { childList: true, subtree: true });
    });
    return (performance.now() - started) / 1000;
  });
  await page.locator('.plan[aria-busy="false"]').waitFor();
  const pairs = await page
    .locator(".figures div")
    .evaluateAll((all) => all.map((one) => [...one.children].map((part) => part.textContent)));
  /** @type {Record<string, string | undefined>} */
  const figures = Object.fromEntries(pairs);
  const number = (/** @type {string} */ name) => Number.parseFloat(figures[name]?.replaceAll(",", "") ?? "");
  const tabMB = await peakOfNewestTab(browser);
  await page.close();
  const [objective, bound, seconds, workersMB] = ["Objective", "Bound", "Seconds", "Workers' memory"].map(number);
  return { status: figures.Status ?? "failed", objective, bound, seconds, firstPlan, workersMB, tabMB };
}
