import assert from "node:assert/strict";
import { visit } from "./app.js";

visit("ini-robot", "goals are ticked off live, and a missed one seeks to its moment", async (app, page) => {
  await app.tab("scenario.toml");
  const goal = (text, rule) => `[[goal]]\ntext = "${text}"\n${rule}\n`;
  const goals = goal("Moves", 'eventually = "x > 0.1"') + goal("Stays near", 'always = "x < 0.5"');
  await app.write(`until = "8s"\n[scene]\nkind = "robot"\nball = [2.0, 0.0]\n${goals}`);
  await app.shows("Goals", "Stays near");
  assert.equal(await app.region("Goals").getByRole("img", { name: "Pending:" }).count(), 2);
  await app.runToEnd();
  await page.getByRole("img", { name: "Met:" }).waitFor();
  await app.press("Stays near");
  await app.until(async () => Math.abs((await app.reading("x")) - 0.5) < 0.05);
});

visit("ini-corridor", "two languages run side by side on one slider", async (app, page) => {
  await app.press("Compare");
  await page
    .getByRole("button", { name: /^Pantagruel: / })
    .first()
    .click();
  const lights = (region) => app.region(region).locator("[data-reading=lightings]").textContent();
  await app.runToEnd();
  await app.until(
    async () => (await lights("Second world")) === (await lights("Scene")) && (await lights("Scene")) !== "0",
  );
  const [left, right] = await Promise.all(["Scene", "Second world"].map((name) => app.region(name).boundingBox()));
  assert.ok(left.y === right.y && left.height > 200 && Math.abs(left.width - right.width) < 2);
  await app.shows("Second side", "No difference so far");
  await page.getByRole("slider", { name: "Position" }).fill("0");
  await app.until(async () => (await lights("Second world")) === "0");

  await app.write("function main() { @every[time = 1000]() { x = 1 } }");
  await app.runToEnd();
  await app.shows("Second side", /First difference at/);
  await app.region("Timeline").locator(".difference").waitFor({ state: "attached" });
});

visit("ini-sorting", "the panel makes a button of a program's event", async (app) => {
  await app.write('@bell() => "Bell"\nfunction main() { @bell() { println("ding") } }');
  await app.tab("scenario.toml");
  await app.write('[scene]\nkind = "panel"');
  await app.press("Run");
  await app.region("Scene").getByRole("button", { name: /bell/ }).click();
  await app.shows("Output", "ding");
});
