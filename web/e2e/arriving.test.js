// A first visit on a slow connection, when parts of the site have yet to arrive.
import assert from "node:assert/strict";
import { LAPTOP, printing, visit } from "./app.js";
import { built, serve } from "./site.js";

const PAGE = /^page.*wasm$/;
const ENGINE = /^worker.*wasm$/;

/** Opens an example on a site that holds some files back until `release` is called. `asked` lists what it was asked for. */
function slowly(held, title, body) {
  const start = async (app, page) => {
    let release;
    const [gate, asked] = [new Promise((open) => (release = open)), []];
    const site = await serve(async (name) => {
      asked.push(name);
      if (held.test(name)) await gate;
      return built(name);
    });
    try {
      await page.goto(`${site.address}#example=ini-queens`, { waitUntil: "commit" });
      await body(app, page, { release, asked });
    } finally {
      site.stop();
    }
  };
  visit(null, title, start, LAPTOP);
}

slowly(PAGE, "the window says that Milieu is opening, until the page takes its place", async (app, page, site) => {
  const opening = page.getByText("Opening the playground");
  await opening.waitFor();
  await app.sees(opening);
  site.release();
  await app.status("Paused");
  assert.equal(await opening.count(), 0);
});

slowly(ENGINE, "the editor works before the engine is there, and nothing is called sound", async (app, page, site) => {
  await app.write("early");
  assert.match(await page.evaluate(() => localStorage.getItem("milieu:project:ini-queens")), /early/);
  await app.sees(page.getByText("Waiting for the engine"));
  assert.equal((await app.region("Problems").innerText()).trim(), "Not checked yet");
  site.release();
  await app.shows("Problems", "Error");
  await app.sees(page.getByText("The program has an error"));
});

slowly(ENGINE, "the copy for use offline is made only when the engine has arrived", async (app, page, site) => {
  await app.write(printing("1"));
  await app.until(() => site.asked.some((name) => ENGINE.test(name)));
  assert.equal(await page.evaluate(async () => (await navigator.serviceWorker.getRegistrations()).length), 0);
  assert.ok(!site.asked.includes("offline.js"));
  site.release();
  await app.until(() => site.asked.some((name) => name.startsWith("manual")));
});

slowly(ENGINE, "a file dropped early is opened when the engine arrives", async (app, page, site) => {
  await app.program.waitFor();
  await app.drop("first.ini", printing('"first"'));
  await app.sees(app.alert.getByText("as soon as it is here"));
  await app.drop("second.ini", printing('"second"'));
  await app.sees(app.alert.getByText("That was not done"));
  site.release();
  await app.until(async () => (await app.text()) === printing('"first"'));
});

slowly(ENGINE, "Share, pressed early, gives a link to the edited text", async (app, page, site) => {
  await app.write(printing('"shared early"'));
  await app.press("Share");
  site.release();
  const link = await page.getByRole("textbox", { name: "Link", exact: true }).inputValue();
  assert.equal(await app.alert.count(), 0);
  await page.evaluate(() => localStorage.clear());
  assert.equal(await (await app.open(link)).text(), printing('"shared early"'));
});

slowly(ENGINE, "New, pressed early, says what it waits for and then works", async (app, page, site) => {
  await app.press("New");
  await app.sees(page.getByText("has not arrived yet"));
  site.release();
  await app.press("Create");
  await page.waitForURL(/#saved=own-/);
});
