import { audit } from "./audit.js";
import { file, userTest } from "./harness.js";

for (const [colorScheme, width] of [
  ["light", 1400],
  ["dark", 360],
]) {
  const steps = async (user, page) => {
    const dialog = async (screen) => {
      await user.dialog.waitFor();
      await audit(page, screen);
      await user.keys("Escape");
    };
    await user.visit();
    await page.locator(".hero").waitFor();
    await audit(page, "home");
    await user.example("five-parts");
    await user.solve();
    await user.example("tight-limits");
    await user.solve();
    await page.getByText("Options").click();
    await page.getByText("Details").click();
    await audit(page, "plan");
    await page.locator(".serial").first().click();
    await dialog("serial");
    await user.press("Scenarios");
    await dialog("scenarios");
    await user.press("Share");
    await dialog("share");
    await user.open(file("serials.csv", "Type;Nummer;A\nX;1;1,375"));
    await page.locator(".questions").waitFor();
    await dialog("import");
    await user.press("Export");
    await audit(page, "export");
    await user.keys("Escape");
    await user.tab("Compare");
    await page.locator(".sides").waitFor();
    await audit(page, "compare");
    await user.click(1, 2);
    await user.tab("Sweep");
    await user.press("Run sweep");
    await page.locator(".point").first().waitFor();
    await audit(page, "sweep");
    await user.tab(/^Plan/);
    await user.type(1, 2, "oops");
    await audit(page, "fault");
    await user.example("bakery", "lot-sizing");
    await user.solve();
    await audit(page, "lot sizing");
    await page.locator(".amount").first().click();
    await dialog("run");
    for (const [example, planner] of [
      ["pen", "disassembly"],
      ["lamp", "line-balancing"],
      ["pen", "disassembly-horizon"],
      ["ten-orders", "batch-selection"],
      ["workpieces", "machine-loading"],
      ["controller", "pcb-line"],
      ["one-column", "chromatography"],
      ["unequal", "buffers"],
    ]) {
      await user.example(example, planner);
      await user.solve(/Proved best|Meets every rule/);
      await audit(page, planner);
    }
  };
  userTest(`axe-core finds no serious fault, ${colorScheme} and ${width} wide`, steps, {
    colorScheme,
    viewport: { width, height: 900 },
  });
}
