// The benchmark's main program; scripts/bench builds what it needs. It prints Markdown.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { launch } from "../scripts/chromium.js";
import { serve } from "../scripts/site.js";
import { solveWithHighs } from "./highs.js";
import { solve } from "./ours.js";
import { gammaSweep, responsiveness } from "./page.js";

/** @typedef {import("./ours.js").Run} Run */

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { cap: { type: "string", default: "20" }, gains: { type: "boolean" }, large: { type: "boolean" } },
});
const cap = Number(flags.cap);
const scratch = mkdtempSync(join(tmpdir(), "millwright-bench-"));
const browser = await launch();
const [site, peer] = await Promise.all([serve("dist", 0), serve("node_modules/highs/build", 0)]);

const command = (/** @type {string[]} */ ...words) =>
  execFileSync(process.env.MILLWRIGHT ?? "millwright", words, { stdio: "pipe" });
const row = (/** @type {unknown[]} */ ...cells) => console.log(`| ${cells.join(" | ")} |`);
const round = (/** @type {number} */ value, digits = 3) =>
  Number.isFinite(value) ? Number(value.toPrecision(digits)) : "none";
const gap = (/** @type {Run} */ run) => `${round(100 * Math.abs(run.objective / run.bound - 1), 2)}%`;
const result = (/** @type {Run} */ run) =>
  run.status === "feasible" ? `${run.objective}, gap ${gap(run)}` : `${round(run.seconds)} s`;

/** @type {(title: string, ...columns: string[]) => void} */
function table(title, ...columns) {
  console.log(`\n### ${title}\n`);
  row(...columns);
  row(...columns.map(() => "---"));
}

/** @type {(path: string) => string[]} */
function casesIn(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .filter((name) => name.endsWith(".json") && name !== "expected.json" && !name.endsWith(".curve.json"))
    .sort()
    .map((name) => join(path, name));
}

/**
 * The median of three runs; one, where it reaches the cap.
 * @type {(address: string, file: string, workers?: number) => Promise<Run>}
 */
async function typical(address, file, workers) {
  const runs = [await solve(browser, address, file, cap, workers)];
  while (runs.length < 3 && runs[0].status !== "feasible") runs.push(await solve(browser, address, file, cap, workers));
  return runs.sort((a, b) => a.seconds - b.seconds)[runs.length >> 1];
}

/** @type {(path: string) => Promise<void>} */
async function againstHighs(path) {
  table(
    basename(path),
    "Case",
    "Ours: proof (s)",
    "Value",
    "Memory (MB)",
    "HiGHS: proof (s)",
    "Value at the end",
    "Ratio",
  );
  const ratios = [];
  for (const file of casesIn(path)) {
    const [ours, model] = [await typical(site.address, file), join(scratch, "model.lp")];
    const proved = ours.status !== "feasible";
    const own = [
      basename(file, ".json"),
      proved ? round(ours.seconds) : `open, gap ${gap(ours)}`,
      round(ours.objective, 9),
      ours.workersMB,
    ];
    try {
      command("convert", file, model);
    } catch {
      row(...own, "model too large", "", "");
      continue;
    }
    const text = readFileSync(model, "utf8");
    const theirs = await solveWithHighs(browser, peer.address, text, cap);
    const reciprocal = text.includes("The objective is the reciprocal");
    if (reciprocal) theirs.objective = 1 / theirs.objective;
    const sign = reciprocal || /^Maximize$/m.test(text) ? -1 : 1;
    const closed = ["Optimal", "Infeasible"].includes(theirs.status);
    const slack = 3e-6 * Math.max(1, Math.abs(ours.objective));
    const contradiction =
      sign * (ours.bound - theirs.objective) > slack ||
      (theirs.status === "Optimal" && sign * (theirs.objective - ours.objective) > slack);
    if (contradiction || (closed && proved && (theirs.status === "Infeasible") !== (ours.status === "infeasible"))) {
      console.error(`HiGHS disagrees on ${file}: ${theirs.status} ${theirs.objective}`);
      process.exitCode = 1;
    }
    const ratio = (closed ? theirs.seconds : cap) / (proved ? ours.seconds : cap);
    if (theirs.seconds > 0.1) ratios.push(ratio);
    row(
      ...own,
      closed ? round(theirs.seconds) : "open",
      round(theirs.objective, 9),
      `${proved && !closed ? "> " : ""}${round(ratio)}`,
    );
  }
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  console.log(
    `\nGeometric mean over the ${ratios.length} cases that take HiGHS more than 0.1 s: at least ${round(mean)}.`,
  );
}

/**
 * Chromatography has no linear model, so its baseline is our own cutting plane method.
 * @type {(path: string) => Promise<void>}
 */
async function againstEcp(path) {
  table(basename(path), "Case", "auto: end (s)", "Value", "Whole tab (MB)", "ecp: end (s)", "Value", "Gain");
  for (const file of casesIn(path)) {
    const ours = await solve(browser, site.address, file, cap);
    const ecp = await solve(browser, site.address, file, cap, undefined, "ecp");
    const gain = `${round(100 * (ours.objective / ecp.objective - 1), 2)}%`;
    row(
      basename(file, ".json"),
      round(ours.seconds),
      ours.objective,
      round(ours.tabMB),
      round(ecp.seconds),
      ecp.objective,
      gain,
    );
  }
}

/** @type {(name: string, words: string) => string} */
function generate(name, words) {
  const file = join(scratch, `${name}.json`);
  command("generate", ...words.split(" "), file);
  return file;
}

const generated = (/** @type {number} */ serials) =>
  generate(`random-${serials}`, `matching random --serials ${serials}`);

const largeCases = () => [
  generated(2000),
  "bench/cases/lot-sizing/large-30x60x52.json",
  generate("batch-2000x100", "batch-selection --orders 2000 --tools 100"),
  generate("loading-200x10x10", "machine-loading --parts 200 --machines 10 --periods 10"),
  generate("buffers-20x20000", "buffers --machines 20 --pieces 20000"),
];

/** @type {(files: string[]) => Promise<void>} */
async function large(files) {
  table("Large problems", "Case", "First plan (s)", "Value", "Gap, or time to proof", "Workers (MB)", "Whole tab (MB)");
  for (const file of files) {
    const run = await solve(browser, site.address, file, cap);
    row(
      basename(file, ".json"),
      round(run.firstPlan, 2),
      round(run.objective, 9),
      run.status === "feasible" ? gap(run) : result(run),
      run.workersMB,
      round(run.tabMB),
    );
  }
  if (given) return;
  console.log(`\nGamma from 0 to 20 over 182 orders: ${await gammaSweep(browser, site.address)}`);
  console.log(`\nWith 10,002 rows:\n- ${(await responsiveness(browser, site.address, generated(3334))).join("\n- ")}`);
}

/** @type {(files: string[]) => Promise<void>} */
async function gains(files) {
  const scalar = await serve(process.env.SCALAR_SITE ?? "", 0);
  table("What SIMD and a second worker gain", "Case", "No SIMD, one worker", "SIMD, one worker", "SIMD, two workers");
  for (const file of files) {
    const runs = [
      await typical(scalar.address, file, 1),
      await typical(site.address, file, 1),
      await typical(site.address, file, 2),
    ];
    row(basename(file, ".json"), ...runs.map(result));
  }
  scalar.close();
}

console.log(`${cpus().length} cores of ${cpus()[0].model}, Chromium ${browser.version()}, cap ${cap} s.`);
const given = positionals.length > 0 ? positionals : undefined;
if (flags.large) await large(given ?? largeCases());
else if (flags.gains)
  await gains(
    given ?? [
      ...["perfect-300", "two-components-500", "random-060", "random-200"].map(
        (name) => `bench/cases/matching/${name}.json`,
      ),
      generated(75),
      generated(2000),
    ],
  );
else
  for (const path of given ??
    readdirSync("bench/cases", { withFileTypes: true })
      .filter((entry) => entry.isDirectory())
      .map(({ name }) => join("bench/cases", name)))
    await (path.includes("chromatography") ? againstEcp : againstHighs)(path);

await browser.close();
site.close();
peer.close();
rmSync(scratch, { recursive: true });
