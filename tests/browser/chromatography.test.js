import assert from "node:assert/strict";
import { eventually, shows, userTest } from "./harness.js";

userTest("dragging a cut changes the purity, and so do the arrow keys", async (user, page) => {
  await user.solved("one-column", "chromatography", /Meets every rule/);
  assert.ok((await user.objective()) > 1.23);
  const purities = page.locator(".purities");
  await shows(purities, /glucose 90\S*%\s+fructose 90\S*%/);
  const handle = page.getByRole("slider", { name: /^End of interval/ }).first();
  const [box, share] = [await handle.boundingBox(), (await handle.inputValue()) / 1000];
  const [x, y] = [box.x + 7 + share * (box.width - 14), box.y + box.height / 2];
  const before = await purities.innerText();
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x - 40, y, { steps: 4 });
  await page.mouse.up();
  await eventually(async () => assert.notEqual(await purities.innerText(), before));
  await shows(user.summary, /Edited by hand/);
  await user.idle();
  const dragged = await user.listing("Products");
  await user.keys("PageUp");
  await eventually(async () => assert.notDeepEqual(await user.listing("Products"), dragged));
});

userTest("the bands move, and a purity out of reach is explained", async (user, page) => {
  await user.solved("one-column", "chromatography", /Meets every rule/);
  const band = page
    .getByRole("img", { name: /The bands along/ })
    .locator(".line")
    .first();
  const before = await band.getAttribute("d");
  await user.press("Play");
  await eventually(async () => assert.notEqual(await band.getAttribute("d"), before));
  await user.press("Pause");
  await user.tab("Species");
  await user.type(2, 3, "0.28");
  await user.solve(/Nothing is collected/);
  await shows(page.locator(".plan"), /The best purity reached/);
});
