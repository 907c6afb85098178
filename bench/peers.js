// Ours beside HiGHS, or beside our own baseline where there is no linear model.

import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { serve } from "../scripts/site.js";
import { solveWithHighs } from "./highs.js";
import { solve } from "./ours.js";
import { browser, cap, casesIn, command, gap, mean, round, row, scratch, site, table, typical } from "./rig.js";

/** The planners that have a strong model beside the paper's. */
const STRONG = ["matching", "lot-sizing", "pcb-line"];

/**
 * HiGHS on one of a case's models. It must agree with us. Nothing, where the model is too large to export.
 * @type {(peer: string, file: string, ours: import("./ours.js").Run, words: string[]) => Promise<{ cells: unknown[], ratio: number, seconds: number } | undefined>}
 */
async function challenge(peer, file, ours, words) {
  const model = join(scratch, "model.lp");
  try {
    command("convert", file, model, ...words);
  } catch {
    return undefined;
  }
  const [text, proved] = [readFileSync(model, "utf8"), ours.status !== "feasible"];
  const theirs = await solveWithHighs(browser, peer, text, cap);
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
  const time = closed ? round(theirs.seconds) : `open at ${round(theirs.objective, 7)}`;
  return { cells: [time, `${proved && !closed ? "> " : ""}${round(ratio)}`], ratio, seconds: theirs.seconds };
}

/** @type {(path: string) => Promise<void>} */
export async function againstHighs(path) {
  const [files, peer] = [casesIn(path), await serve("node_modules/highs/build", 0)];
  const strong = STRONG.includes(JSON.parse(readFileSync(files[0], "utf8")).planner);
  const models = [{ name: "paper's", words: [] }, ...(strong ? [{ name: "strong", words: ["--strong"] }] : [])];
  const ratios = models.map(() => /** @type {number[]} */ ([]));
  const columns = models.flatMap(({ name }) => [`HiGHS, ${name} model (s)`, "Ratio"]);
  table(basename(path), "Case", "Value", "Ours (s)", "MB", ...columns);
  for (const file of files) {
    const ours = await typical(site.address, file);
    const time = ours.status === "feasible" ? `open, gap ${gap(ours)}` : round(ours.seconds);
    /** @type {unknown[]} */
    const cells = [basename(file, ".json"), round(ours.objective, 9), time, ours.workersMB];
    for (const [at, { words }] of models.entries()) {
      const theirs = await challenge(peer.address, file, ours, words);
      if (theirs && theirs.seconds > 0.1) ratios[at].push(theirs.ratio);
      cells.push(...(theirs?.cells ?? ["too large", ""]));
    }
    row(...cells);
  }
  const means = models.map(
    ({ name }, at) => `at least **${mean(ratios[at])}** over ${ratios[at].length} cases on the ${name} model`,
  );
  console.log(`\nGeometric mean: ${means.join(", and ")}.`);
  peer.close();
}

/**
 * Chromatography has no linear model, so its baseline is our own cutting plane method.
 * @type {(path: string) => Promise<void>}
 */
export async function againstEcp(path) {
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
