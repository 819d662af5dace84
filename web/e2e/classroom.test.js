import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { printing, visit } from "./app.js";
import { built, serve } from "./site.js";

const AXE = createRequire(import.meta.url).resolve("axe-core/axe.min.js");

visit(null, "a lesson is checked, hints, has a solution, and is remembered", async (app, page) => {
  await app.press("Lessons");
  await page.getByRole("button", { name: /^1\. / }).click();
  await app.press("Check");
  await app.shows("Lesson", "Not yet");
  await app.press("Hint");
  await app.region("Lesson").locator(".aside").waitFor();
  await app.press("Solution");
  await app.edits(() => app.press("Use this solution"));
  await app.press("Check");
  await app.shows("Lesson", "✓ Passed");
  await app.press("Next");
  assert.match(page.url(), /#lesson=01/);
  await app.open(page.url());
  await app.press("Lessons");
  await page.getByText(/passed 1 of 2\d steps/).waitFor();
});

visit(null, "a presentation has large type and is stepped by keys", async (app, page) => {
  const size = () => app.program.evaluate((text) => parseFloat(getComputedStyle(text).fontSize));
  const usual = await size();
  await app.press("Present");
  assert.ok((await size()) > 1.2 * usual);
  for (const [key, step] of [
    ["PageDown", 1],
    ["ArrowRight", 2],
    ["ArrowLeft", 1],
  ]) {
    await page.keyboard.press(key);
    await app.until(async () => (await app.position()) === step);
  }
  await page.keyboard.press("Space");
  await app.status("Running");
});

visit("ini-sorting", "the embed code works in another page", async (app, page) => {
  await app.write(printing('"embedded"'));
  await app.press("Share");
  const code = await page.getByRole("textbox", { name: "Embed code" }).inputValue();
  const course = await serve(() => code);
  try {
    await page.goto(course.address);
    const frame = page.frameLocator("iframe");
    await frame.getByRole("button", { name: "Run", exact: true }).click();
    await frame.getByRole("region", { name: "Output" }).getByText("embedded").waitFor();
    assert.ok(await frame.getByRole("link", { name: "Open in Milieu" }).isVisible());
    assert.ok(await frame.getByRole("button", { name: "Examples" }).isHidden());
  } finally {
    course.stop();
  }
});

visit(null, "the theme is chosen and remembered", async (app, page) => {
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await background();
  await page.getByLabel("Theme").selectOption("dark");
  await app.open("");
  assert.notEqual(await background(), light);
});

visit(null, "after one visit the site works with no server, and an update brings its own worker", async (app, page) => {
  let release = "one";
  // The second release has other names for the worker's files, and none of the first's.
  const renamed = (text) => (release === "one" ? text : text.replaceAll("worker-", "second-"));
  const site = await serve(async (name) => {
    const bytes =
      release === "two" && name.startsWith("worker-") ? null : await built(name.replace("second-", "worker-"));
    return bytes && /^(index|offline|second).*\.(html|js)$/.test(name) ? renamed(bytes.toString()) : bytes;
  });
  try {
    await app.open(site.address);
    await page.evaluate(() => navigator.serviceWorker.ready);
    release = "two";
    await app.open(site.address);
    assert.match(page.workers()[0].url(), /second-/);
    release = "one";
    await app.open(site.address);
    assert.match(page.workers()[0].url(), /worker-/);
  } finally {
    site.stop();
  }
  await app.open(`${site.address}#example=ini-queens`);
  await app.runToEnd();
  await app.shows("Output", "solutions");
});

visit("ini-race", "the keyboard leaves the editor and steps, and each step is announced", async (app, page) => {
  await app.program.focus();
  await page.keyboard.press("Escape");
  for (let stops = 0; (await page.evaluate(() => document.activeElement.textContent)) !== "Step"; stops++) {
    assert.ok(stops < 60, "Tab never reaches Step");
    await page.keyboard.press("Tab");
  }
  const announced = page.locator(".explanation[aria-live=polite]");
  const before = await announced.textContent();
  await page.keyboard.press("Enter");
  await app.until(async () => (await announced.textContent()) !== before);
});

visit(
  "coda-museum",
  "nothing is animated for those who ask for less motion",
  async (app, page) => {
    await app.tab("Context");
    while ((await page.locator(".Changed").count()) === 0) await app.step("Next event");
    assert.equal(
      await page
        .locator(".Changed")
        .first()
        .evaluate((cell) => getComputedStyle(cell).animationName),
      "none",
    );
  },
  { reducedMotion: "reduce" },
);

for (const [device, width, height] of [
  ["phone", 390, 780],
  ["tablet", 820, 1180],
]) {
  visit(
    null,
    `a ${device} shows the page without sideways scrolling, and runs it by touch`,
    async (app, page) => {
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
      await app.button("Run").tap();
      await app.until(async () => (await app.reading("x")) > 0.1);
    },
    { viewport: { width, height }, hasTouch: true },
  );
}

for (const colorScheme of ["light", "dark"]) {
  visit(
    null,
    `axe finds nothing serious in any main view, in the ${colorScheme} theme`,
    async (app, page) => {
      const found = [];
      const audit = async (view) => {
        await page.waitForFunction(() => document.getAnimations().length === 0);
        await page.addScriptTag({ path: AXE });
        const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
        const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
        found.push(...serious.map(({ id, nodes }) => `${view}: ${id}: ${nodes[0].html} ${nodes[0].failureSummary}`));
      };
      for (const example of ["ini-race", "lucx-heat", "coda-museum", "adel-tea", "pantagruel-flat"]) {
        await app.open(`#example=${example}`);
        await app.step("Next event");
        await audit(example);
        await app.tab("Visual");
        await app.region("Diagram").locator(".block-word").first().click();
        await audit(`${example} as a diagram`);
      }
      await app.open("#lesson=07-lost-update");
      await app.tab("Verify");
      await app.press(/^Check No schedule/);
      await app.shows("Verdict", /holds|violated/);
      await audit("Verify");
      for (const dialog of ["Examples", "Lessons", "Projects", "Compare", "Share"]) {
        await app.press(dialog);
        await page.getByRole("dialog").waitFor();
        await audit(dialog);
        await app.press("Close");
      }
      await app.open("#lesson=01-first-rule");
      await audit("a lesson");
      await app.open("#example=ini-robot&beside=coda-robot");
      await audit("side by side");
      assert.deepEqual(found, []);
    },
    { colorScheme },
  );
}
