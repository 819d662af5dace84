import assert from "node:assert/strict";
import { visit } from "./app.js";

visit("pantagruel-flat", "Pantagruel: lights follow a person who is moved by keyboard", async (app, page) => {
  await app.runToEnd();
  assert.equal(await app.reading("lightsOn"), 2);
  for (let press = 0; press < 10; press++) {
    const before = await app.button("resident").getAttribute("cx");
    await app.button("resident").press("ArrowRight");
    await app.until(async () => (await app.button("resident").getAttribute("cx")) !== before);
  }
  await app.until(async () => (await app.reading("lightsOn")) === 1);
  await page.getByRole("tab", { name: "Stores" }).click();
  await app.shows("State", "l11");
});

visit("adel-quiet-call", "ADeL: an activity in the building raises an alert, shown as a waveform", async (app, page) => {
  await app.runToEnd();
  await app.shows("Output", "alert tv_too_loud");
  await app.region("State").getByRole("row", { name: /tv_too_loud/ }).getByRole("img", { name: "present" }).waitFor();
  await page.getByRole("tab", { name: "Automaton" }).click();
  await page.locator(".graph .Active circle").waitFor();
});

visit("coda-recovery", "ML_CoDa: an event in the middle of a variation restarts it", async (app) => {
  await app.press("Run");
  await app.shows("Output", "Full backup");
  await app.press("Fire");
  await app.shows("Output", "Quick backup");
});
