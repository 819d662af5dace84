import assert from "node:assert/strict";
import { visit } from "./app.js";

const CUPS = "function main() {\n  @init() {\n    // Cups so far.\n    cups = 41\n    println(cups)\n  }\n}\n";

visit("ini-robot", "completion offers the scene's actuators, with their documentation", async (app, page) => {
  await app.write("function main() { @init() { ");
  await page.keyboard.type("wal", { delay: 30 });
  await page.getByRole("option", { name: /^walk/ }).waitFor();
  await app.until(async () => {
    await page.keyboard.press("ArrowDown");
    return page.locator(".cm-completionInfo").isVisible();
  });
  await page.keyboard.press("Enter");
  assert.match(await app.text(), /\{ walk$/);
});

visit("ini-sorting", "hover, go to definition and rename follow a name", async (app, page) => {
  await app.write(CUPS);
  await app.step();
  await app.step();
  const use = app.program.getByText("cups", { exact: true }).last();
  await use.hover();
  await page.locator(".hover", { hasText: /Int.*Cups so far.*now 41/ }).waitFor();
  await use.click();
  await page.keyboard.press("F12");
  await app.until(() =>
    page.evaluate(() => getSelection().focusNode.parentElement.closest(".cm-line").textContent.includes("41")),
  );
  page.once("dialog", (question) => question.accept("mugs"));
  await app.edits(() => page.keyboard.press("F2"));
  assert.equal(await app.text(), CUPS.replaceAll("cups", "mugs"));
});

visit("ini-sorting", "a slip has a fix, and the formatter keeps comments and can be undone", async (app) => {
  const untidy = CUPS.replaceAll("  ", "").replace(" = ", "=");
  await app.write(untidy.replace("println", "printn"));
  await app.edits(() => app.press(/^Change to print/));
  await app.write(untidy);
  await app.edits(() => app.press("Format"));
  assert.equal(await app.text(), CUPS);
  await app.edits(() => app.press("Undo"));
  assert.equal(await app.text(), untidy);
});
