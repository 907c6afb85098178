// A served site, a browser, and the steps that a user takes in it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { launch } from "../../scripts/chromium.js";
import { serve } from "../../scripts/site.js";

const site = await serve("dist", 0);
const browser = await launch();
const scratch = mkdtempSync(join(tmpdir(), "millwright-"));
after(async () => {
  await browser.close();
  site.close();
  rmSync(scratch, { recursive: true });
});

export const release = readdirSync("dist").find((name) => name.startsWith("release-"));
export const folder = () => mkdtempSync(join(scratch, "folder-"));

/** Writes a file in a folder of its own, and returns its path. */
export function file(name, contents = "") {
  const path = join(folder(), name);
  writeFileSync(path, contents);
  return path;
}

export const command = (...args) => execFileSync(process.env.MILLWRIGHT, args, { encoding: "utf8", stdio: "pipe" });
export const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

/** Retries a check until it passes, since the page answers in its own time. */
export async function eventually(check, seconds = Number(process.env.PATIENCE ?? 30)) {
  for (const end = Date.now() + seconds * 1000; ; await new Promise((resume) => setTimeout(resume, 40))) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > end) throw error;
    }
  }
}

export const shows = (locator, pattern) => eventually(async () => assert.match(await locator.innerText(), pattern));

export class User {
  constructor(page, errors) {
    this.page = page;
    this.errors = errors;
    this.address = site.address;
    this.summary = page.locator(".summary");
    this.dialog = page.getByRole("dialog");
    this.toast = page.locator(".toast:visible");
    page.setDefaultTimeout(Number(process.env.PATIENCE ?? 30) * 1000);
    page.on("pageerror", (error) => errors.push(error));
    page.on("dialog", (dialog) => dialog.accept());
  }

  async newTab() {
    return Object.assign(new User(await this.page.context().newPage(), this.errors), { address: this.address });
  }

  visit(route = "") {
    return this.page.goto(this.address + route);
  }

  async example(id, planner = "matching") {
    await this.visit(`#/${planner}?example=${id}`);
    await this.page.waitForURL(/scenario=/);
    await this.page.locator(".sheet").waitFor();
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: typeof name === "string" });
  }

  press(name) {
    return this.button(name).click();
  }

  tab(name) {
    return this.page.getByRole("tab", { name }).click();
  }

  idle() {
    return this.page.locator('.plan[aria-busy="false"]').waitFor();
  }

  saved() {
    return shows(this.page.locator(".saved"), /Saved/);
  }

  async solve(expected = /Proved best/) {
    await this.press("Solve");
    await shows(this.summary, expected);
    await this.idle();
  }

  async solved(example, planner, expected) {
    await this.example(example, planner);
    await this.solve(expected);
  }

  /** Waits for a curve to have so many points. */
  points(count) {
    return eventually(async () => assert.equal(await this.page.locator(".point").count(), count));
  }

  async objective() {
    await this.idle();
    return Number((await this.summary.locator(".objective b").innerText()).replaceAll(",", ""));
  }

  /** Rows and columns count from 1, as on the screen. */
  cell(row, column) {
    return this.page.locator(`.sheet [aria-rowindex="${row + 1}"] [role=cell]`).nth(column - 1);
  }

  async click(row, column) {
    await this.cell(row, column).click({ force: true });
  }

  async keys(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async type(row, column, text) {
    await this.click(row, column);
    await this.page.keyboard.type(text);
    await this.keys("Enter");
  }

  async paste(text) {
    await this.page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
    await this.keys("Control+v");
  }

  row(row) {
    return this.page.locator(`.sheet [aria-rowindex="${row + 1}"] [role=cell]`).allInnerTexts();
  }

  rowIs(row, cells) {
    return eventually(async () => assert.deepEqual((await this.row(row)).slice(0, cells.length), cells));
  }

  /** The rows of a table of results. */
  listing(title) {
    const rows = this.page.getByRole("group", { name: title, exact: true, includeHidden: true }).locator("tbody tr");
    return rows.evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent)));
  }

  async open(...paths) {
    const chooser = this.page.waitForEvent("filechooser");
    await this.button(/^Open( a spreadsheet)?$/)
      .first()
      .click();
    await (await chooser).setFiles(paths);
  }

  async download(press) {
    const started = this.page.waitForEvent("download");
    await press();
    const download = await started;
    const path = file(download.suggestedFilename());
    await download.saveAs(path);
    return path;
  }

  async export(item) {
    await this.press("Export");
    return this.download(() => this.press(new RegExp(`^${item}`)));
  }
}

/** A test with a browser profile of its own. It fails if the page throws or panics. */
export function userTest(name, steps, options = {}) {
  test(name, async () => {
    const permissions = ["clipboard-read", "clipboard-write"];
    const context = await browser.newContext({
      viewport: { width: 1400, height: 900 },
      permissions,
      serviceWorkers: "block",
      ...options,
    });
    const user = new User(await context.newPage(), []);
    try {
      await steps(user, user.page);
      assert.deepEqual(user.errors, []);
    } finally {
      await context.close();
    }
  });
}
