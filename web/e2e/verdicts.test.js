// The verifier's answers in the page: a deadlock, a counter that never stops, and a verdict in each language.
import assert from "node:assert/strict";
import { LAPTOP, visit } from "./app.js";

/** Waits until nothing covers the middle of an element, and it is on the screen. */
async function inSight(app, locator) {
  await locator.waitFor();
  await app.until(() =>
    locator.evaluate((element) => {
      const { x, y, width, height } = element.getBoundingClientRect();
      return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
    }),
  );
}

const verdict = (app, word) => inSight(app, app.region("Verdict").getByRole("status").getByText(`— ${word}`));

visit(
  "ini-verify-painters",
  "a deadlock shows who waits for what, and the repair is confirmed",
  async (app, page) => {
    await app.tab("Verify");
    await app.press("Can it deadlock?");
    await verdict(app, "violated");
    const waits = page.getByRole("group", { name: "Who waits for what" });
    await inSight(app, waits.getByRole("button", { name: "cleo waits for red to change, which is up to ada" }));
    assert.equal(await waits.locator("svg line").count(), 3);

    await app.press("Go to its end");
    await inSight(app, app.region("State").getByText("yellow to change"));
    await page.locator(".explanation").getByText("this is a deadlock").waitFor();

    await app.write((await app.text()).replace('"cleo", blue, red', '"cleo", red, blue'));
    await app.tab("Verify");
    await app.press("Can it deadlock?");
    await verdict(app, "holds");
    await app.shows("Verdict", "--instances");
  },
  LAPTOP,
);

visit(
  "ini-sorting",
  "a counter that keeps growing is named, with its line",
  async (app, page) => {
    await app.write("function main() {\n@init() { ticks = 0 }\n@every[time = 1]() { ticks++ }\n}");
    await app.tab("Verify");
    await page.getByLabel("Most states").fill("2000");
    await app.press("Can a run end in an error?");
    await verdict(app, "inconclusive");
    await inSight(app, app.region("Verdict").getByText(/ticks.? keeps growing/));
    await app
      .region("Verdict")
      .getByRole("button", { name: /^main\.ini:3/ })
      .waitFor();
  },
  LAPTOP,
);

visit(
  "lucx-streams",
  "the ticks that a Lucx search covers can be set, and a bound that Lucx ignores is not offered",
  async (app, page) => {
    await app.tab("Verify");
    await page.getByLabel("Pattern").selectOption("Formula");
    await page.getByLabel("Condition").fill("[] n < 5");
    await page.getByLabel("Ticks").fill("3");
    assert.equal(await page.getByLabel("Instances of an event").isVisible(), false);
    await app.press("Check property");
    await verdict(app, "holds");
    await inSight(app, app.region("Verdict").getByText("the first 3 ticks"));
    await page.getByLabel("Ticks").fill("30");
    await app.press("Check property");
    await verdict(app, "violated");
  },
  LAPTOP,
);

for (const [example, formula, expected] of [
  ["ini-verify-bridge", "[] crossing == 0", "violated"],
  ["lucx-streams", "[] n < 5", "violated"],
  ["coda-corridor", "[] true", "holds"],
  ["adel-tea", "[] !ended", "violated"],
  ["pantagruel-stairwell", "[] true", "holds"],
]) {
  visit(
    example,
    `${example} gets the verdict ${expected}`,
    async (app, page) => {
      await app.tab("Verify");
      await page.getByLabel("Pattern").selectOption("Formula");
      await page.getByLabel("Condition").fill(formula);
      await app.press("Check property");
      await verdict(app, expected);
    },
    LAPTOP,
  );
}
