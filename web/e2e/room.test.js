// How the window is shared among the panes.
import assert from "node:assert/strict";
import { LAPTOP, visit } from "./app.js";

const fits = (page) =>
  page.evaluate(() => {
    const { scrollWidth, scrollHeight } = document.documentElement;
    return scrollWidth <= innerWidth && scrollHeight <= innerHeight;
  });

visit(
  "ini-robot",
  "on a laptop the scene is large, the transport is one row, and the rest is in sight",
  async (app, page) => {
    await app.speed("100×");
    await app.press("Run");
    await app.shows("Goals", "2 of 2");
    await app.press("Pause");
    assert.ok(await fits(page));
    assert.ok((await app.share(app.region("Scene"))) >= 0.18);
    await app.sees(app.region("Output").getByText("in reach"));
    await app.sees(app.region("Goals").getByText("2 of 2"));
    assert.ok((await page.locator(".transport").boundingBox()).height < 50);
    const rows = await Promise.all((await page.locator("[data-lane]").all()).map((row) => row.boundingBox()));
    assert.ok(rows.length >= 6 && rows.slice(0, 6).every(({ y, height }) => height >= 15 && y + height <= 700));

    await app.tab("Visual");
    await app.region("Timeline").waitFor({ state: "hidden" });
    assert.ok((await app.share(app.region("Diagram"))) >= 0.4);
    await app.tab("Text");
    await app.press("Present");
    await app.until(async () => (await app.share(app.region("Scene"))) >= 0.25);
    assert.ok(await fits(page));
  },
  LAPTOP,
);

visit(
  "ini-robot",
  "each pane can be maximised, with the transport still at hand",
  async (app, page) => {
    for (const name of ["Program", "Scene", "State", "Timeline"]) {
      const pane = name === "Program" ? page.locator(".pane.program") : app.region(name);
      await app.press(`Maximise ${name}`);
      await app.until(async () => (await app.share(pane)) >= 0.75);
      await app.step();
      await app.press("Restore");
      await app.until(async () => (await app.share(pane)) < 0.3);
    }
  },
  LAPTOP,
);

visit(
  "ini-robot",
  "splitters move by key and by pointer, and are remembered",
  async (app, page) => {
    const scene = () => app.region("Scene").boundingBox();
    const usual = await scene();
    await page.getByRole("separator", { name: "Width of the Program" }).press("ArrowLeft");
    await app.until(async () => (await scene()).width > usual.width + 30);
    await page.getByRole("separator", { name: "Height of the Scene" }).hover();
    await page.mouse.down();
    await page.mouse.move(900, usual.y + usual.height + 62, { steps: 2 });
    await page.mouse.up();
    await app.until(async () => Math.abs((await scene()).height - usual.height - 60) < 4);
    const chosen = await scene();
    await app.open("");
    assert.deepEqual(await scene(), chosen);
  },
  LAPTOP,
);

visit(
  "ini-race",
  "a project with no scene gives that room to its state",
  async (app) => assert.ok((await app.share(app.region("State"))) > 0.25),
  LAPTOP,
);

visit("ini-robot", "the scene zooms about the pointer, pans, and comes back whole", async (app, page) => {
  const ball = () => app.button("Ball").boundingBox();
  const home = await ball();
  await app.button("Ball").hover();
  await page.mouse.wheel(0, -250);
  await app.until(async () => (await ball()).width > 1.4 * home.width);
  const near = await ball();
  assert.ok(Math.abs(near.x + near.width / 2 - home.x - home.width / 2) < 2);
  await page.mouse.move(near.x - 100, near.y + 60);
  await page.mouse.down();
  await page.mouse.move(near.x - 150, near.y + 60, { steps: 2 });
  await page.mouse.up();
  await app.until(async () => Math.abs((await ball()).x - near.x + 50) < 2);
  await app.press("Show the whole scene");
  await app.until(async () => Math.abs((await ball()).x - home.x) < 1);
});

visit(null, "a new project is chosen by language and scene, and runs", async (app, page) => {
  await app.press("New");
  await page.getByRole("radio", { name: "ADeL" }).check();
  await page.getByRole("radio", { name: "Railroad" }).check();
  await app.press("Create");
  await page.getByRole("tab", { name: "main.adel" }).waitFor();
  await app
    .region("Scene")
    .getByRole("img", { name: /railroad crossing/ })
    .waitFor();
  await app.runToEnd();
  assert.ok((await app.position()) > 0);
  assert.match(page.url(), /#saved=/);
});

visit(
  "lucx-railroad",
  "on a projector the current line stays in sight, and a long line goes on further in than it began",
  async (app, page) => {
    const current = page.locator(".cm-line[aria-current]");
    while (!(await current.filter({ hasText: "age(x) =" }).count())) await app.step();
    await app.press("Present");
    const editor = page.locator(".editor").first();
    await app.until(async () => {
      const [line, pane] = [await current.boundingBox(), await editor.boundingBox()];
      return line.height > 40 && line.y >= pane.y && line.y + line.height <= pane.y + pane.height;
    });
    const rows = await page
      .locator(".cm-line .token-Comment", { hasText: "For how many ticks" })
      .evaluate((comment) => [...comment.getClientRects()].map((row) => row.left));
    assert.ok(rows.length > 1 && rows[1] > rows[0], `${rows}`);
  },
  LAPTOP,
);
