// The benchmark's main program; scripts/bench builds what it needs. It prints Markdown.

import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { againstEcp, againstHighs } from "./peers.js";
import { browser, cap, close, flags, positionals } from "./rig.js";
import { gains, growth, large, native } from "./scaling.js";

console.log(`${cpus().length} cores of ${cpus()[0].model}, Chromium ${browser.version()}, cap ${cap} s.`);
const given = positionals.length > 0 ? positionals : undefined;
if (flags.large) await large(given);
else if (flags.growth) await growth();
else if (flags.gains) await gains(given);
else if (flags.native) await native(given);
else {
  const folders = readdirSync("bench/cases", { withFileTypes: true }).filter((entry) => entry.isDirectory());
  for (const path of given ?? folders.map(({ name }) => join("bench/cases", name))) {
    await (path.includes("chromatography") ? againstEcp : againstHighs)(path);
  }
}
await close();
