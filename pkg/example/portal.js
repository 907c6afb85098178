// Serve the package's folder and open example/. With a bundler, import "millwright" and "millwright/element".

import { MillwrightPlanner } from "../dist/element.js";
import { solve } from "../dist/index.js";

/** @type {import("../dist/index.js").Problem<"pcb-line">} */
const problem = {
  format: 1,
  planner: "pcb-line",
  name: "A small board (made up)",
  data: {
    machines: [
      { name: "Fast", setup_time: 4 },
      { name: "Fine", setup_time: 5 },
    ],
    classes: [
      { name: "Chip", times: { Fast: 0.15, Fine: 0.4 } },
      { name: "IC", times: { Fine: 1.2 } },
    ],
    components: [
      { name: "100n 0402", count: 60, class: "Chip" },
      { name: "10k 0402", count: 35, class: "Chip" },
      { name: "MCU", count: 2, class: "IC" },
    ],
  },
};

const [planner, output, box] = ["millwright-planner", "output", "input"].map((name) => document.querySelector(name));
const show = (/** @type {import("../dist/index.js").Result} */ { objective, status }) =>
  output?.replaceChildren(`${objective} seconds a board (${status}).`);

if (planner instanceof MillwrightPlanner) {
  planner.problem = problem;
  planner.addEventListener("change", () => output?.replaceChildren("the data has changed."));
  planner.addEventListener("result", () => planner.result && show(planner.result));
  box?.addEventListener("change", () => planner.toggleAttribute("readonly"));
}
show(await solve(problem, { timeLimit: 5 }));
