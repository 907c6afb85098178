// The peer: the `highs` npm package in a worker of the same Chromium, on the paper's model as we export it.

/**
 * @typedef {object} PeerRun
 * @property {string} status "Optimal", "Infeasible", or why it ended
 * @property {number} objective NaN where it has no plan
 * @property {number} seconds Reading and solving the model; loading HiGHS is not counted.
 */

const WORKER = `
  importScripts("ORIGINhighs.js");
  onmessage = async ({ data: [model, cap] }) => {
    const highs = await Module({ locateFile: (name) => "ORIGIN" + name });
    const started = performance.now();
    const result = highs.solve(model, { time_limit: cap, mip_rel_gap: 1e-6, output_flag: false });
    postMessage({ status: result.Status, objective: result.ObjectiveValue, seconds: (performance.now() - started) / 1000 });
  };`;

/**
 * @param {import("playwright-core").Browser} browser
 * @param {string} site serves the package's build folder
 * @param {string} model in LP format
 * @param {number} cap in seconds
 * @returns {Promise<PeerRun>}
 */
export async function solveWithHighs(browser, site, model, cap) {
  const page = await browser.newPage();
  await page.route(site, (route) => route.fulfill({ contentType: "text/html", body: "" }));
  await page.goto(site);
  /** @type {PeerRun} */
  const run = await page.evaluate(
    ({ source, model, cap }) =>
      new Promise((done) => {
        const worker = new Worker(URL.createObjectURL(new Blob([source])));
        worker.onmessage = ({ data }) => done(data);
        worker.postMessage([model, cap]);
        // HiGHS can overrun its own limit by minutes on a large model, or run out of memory.
        setTimeout(() => done({ status: "No answer", objective: Number.NaN, seconds: cap }), (cap + 10) * 1000);
      }),
    { source: WORKER.replaceAll("ORIGIN", site), model, cap },
  );
  await page.close();
  return { ...run, objective: Number.isFinite(run.objective) ? run.objective : Number.NaN };
}
