import assert from "node:assert/strict";
import { printing, visit } from "./app.js";

visit("ini-sorting", "a wrong program gets a located message on both sides of the conflict", async (app, page) => {
  await app.write("function main() {\n@init() {\nn = 1\nn = 0.5\n}\n}");
  await app.shows("Problems", "main.ini:4:5");
  await app.shows("Problems", "main.ini:3:5");
  await page.locator(".cm-lintRange-error").waitFor();
  assert.ok(await app.button("Run").isDisabled());
});

visit("ini-sorting", "an endless program can be paused and stepped back", async (app) => {
  await app.write("function main() { true { x = [1, 2] } }");
  await app.speed("Flat out");
  await app.press("Run");
  await app.until(async () => (await app.position()) > 200_000);
  await app.press("Pause");
  await app.status("Paused");
  const step = await app.position();
  await app.press("Step back");
  await app.until(async () => (await app.position()) === step - 1);
});

visit("ini-sorting", "edits survive a reload and a visit to another example", async (app, page) => {
  await app.write(printing('"kept"'));
  await app.press("Examples");
  await page.getByRole("button", { name: /^Six queens/ }).click();
  await app.program.getByText("found++").waitFor();
  await page.goto(page.url().replace("queens", "sorting"));
  await page.reload();
  await app.press("Run");
  await app.shows("Output", "kept");
});

visit("ini-library", "imported files and the scenario have tabs of their own", async (app, page) => {
  await page.getByRole("tab", { name: "strings.ini" }).click();
  await app.program.getByText("toLowerCase").waitFor();
  await page.getByRole("tab", { name: "scenario.toml" }).click();
  await app.write('untill = "1s"');
  await app.press("scenario.toml:1:1");
  await app.shows("Problems", "unknown key");
});

visit("ini-sorting", "a dead worker is replaced, and the text is kept", async (app, page) => {
  await app.write(printing('"alive"'));
  await page.workers()[0].evaluate(
    () =>
      void setTimeout(() => {
        throw new Error("staged crash");
      }),
  );
  await page.getByRole("alert").getByText("restarted").waitFor();
  await app.press("Run");
  await app.shows("Output", "alive");
});
