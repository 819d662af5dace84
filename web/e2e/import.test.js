import assert from "node:assert/strict";
import { LAPTOP, visit } from "./app.js";

async function assertInSight(locator) {
  const box = await locator.boundingBox();
  assert.ok(box.width > 20 && box.y >= 0 && box.y + box.height <= LAPTOP.viewport.height, JSON.stringify(box));
}

visit(
  "ini-sorting",
  "a dropped log shows its time column and sensors, and a control writes the scenario's key",
  async (app, page) => {
    await app.drop("board.log", "time temp door\n3 20.5 shut\n1004 22.0 open\n2006 21.0 shut\n");
    const preview = page.getByRole("dialog", { name: "Recording" });
    await preview.getByText("Elapsed time, in s. 3 rows").waitFor();
    assert.deepEqual(await preview.locator("th.time").allTextContents(), ["time"]);
    assert.deepEqual(await preview.locator(".sensors code").allTextContents(), ["temp", "door"]);
    await assertInSight(preview.getByRole("img", { name: "Plot of door" }).locator("path"));
    await assertInSight(preview.getByText("they are taken as seconds"));

    await preview.getByLabel("Unit of time").selectOption({ label: "Milliseconds" });
    await preview.getByText("Elapsed time, in ms. 3 rows over 2 seconds").waitFor();
    assert.equal(await preview.locator(".doubts li").count(), 0);
    await app.press("Done");
    await app.tab("scenario.toml");
    await app.until(async () => (await app.text()).includes('file = "board.log"\nunit = "ms"'));

    await app.tab("board.log");
    await app.press("Preview");
    assert.equal(await preview.getByLabel("Unit of time").inputValue(), "ms");
    await page.keyboard.press("Escape");
    await preview.waitFor({ state: "hidden" });
  },
  LAPTOP,
);

visit(
  "ini-sorting",
  "a file with no header is refused in its preview, until its columns are named there",
  async (app, page) => {
    await app.drop("bare.txt", "0,7\n2,9\n");
    const preview = page.getByRole("dialog", { name: "Recording" });
    await preview.locator(".fatal", { hasText: "no header" }).waitFor();
    await preview.getByLabel("Column names").fill("time, lux");
    await page.keyboard.press("Enter");
    await preview.getByText("2 × whole number, 7 to 9").waitFor();
    await app.press("Done");
    await app.write("function main() { @lux(level) { println(level) } }");
    await app.runToEnd();
    assert.equal(await app.region("Output").textContent(), "7\n9\n");
  },
  LAPTOP,
);
