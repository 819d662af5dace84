import assert from "node:assert/strict";
import { LAPTOP, visit } from "./app.js";
import { Board } from "./board.js";

const PAIR = `// Mine.
function main() {
  a: @every[time = 100]() {
    x = 1 // first
    y = 2
  }

  b: @every[time = 200]() {
    z = 3
  }
}
`;
const TALL = `function main() {\n  @init() {\n${Array.from({ length: 40 }, (_, n) => `    v${n} = ${n}\n`).join("")}  }\n}\n`;

const look = (title, body, options) => visit(null, title, body, { ...LAPTOP, ...options });

look("the canvas has room, pans, zooms, fits, folds and follows the run", async (app, page) => {
  const board = await Board.of(app, "ini", TALL, 'scene = { kind = "robot" }');
  const box = await board.diagram.boundingBox();
  assert.ok(box.width * box.height >= 0.4 * 1366 * 700, JSON.stringify(box));
  const [first, last] = [board.head("set v0 "), board.head("set v39")];
  assert.ok((await page.locator(".minimap").isVisible()) && !(await board.isInSight(last)));
  await app.runToEnd();
  await app.step("Step back");
  await app.until(() => board.isInSight(board.diagram.locator("[aria-current=step]")));
  await page.mouse.move(box.x + 400, box.y + 200);
  await page.mouse.wheel(0, -3000);
  await app.until(() => board.isInSight(first));
  await app.press("Fit");
  assert.ok((await board.isInSight(first)) && (await board.isInSight(last)));
  const small = (await first.boundingBox()).height;
  await page.keyboard.press("+");
  assert.ok((await first.boundingBox()).height > small);
  await app.press("Fold at the start");
  await last.waitFor({ state: "hidden" });
});

look("only legal places light up, a comment travels, and all is in one undo history", async (app, page) => {
  const board = await Board.of(app, "ini", PAIR);
  await board.hold(board.head("set x"), board.end("b every"));
  await page.locator(".ghost").getByText("first").waitFor();
  assert.equal(await board.end("b every").getAttribute("data-legal"), "over");
  assert.equal(await board.end("function").getAttribute("data-legal"), null);
  await board.change(() => page.mouse.up());
  assert.match(await app.text(), /\{\n {4}y = 2\n.*z = 3\n {4}x = 1 \/\/ first\n/s);
  await board.drag(board.head("a every").locator(".port"), board.head("b every"));
  assert.match(await app.text(), /\$\(b\) a:/);
  await page.locator(".wires path[d]").waitFor({ state: "attached" });
  await board.drag(board.head("set y"), board.palette);
  assert.doesNotMatch(await app.text(), /y = 2/);
  for (let undo = 0; undo < 3; undo++) await board.change(() => page.keyboard.press("ControlOrMeta+z"));
  assert.equal(await app.text(), PAIR);
});

look("the keyboard selects, moves, wraps, cuts, pastes and deletes", async (app, page) => {
  const board = await Board.of(app, "ini", PAIR);
  const key = (name) => board.change(() => page.keyboard.press(name));
  await board.click(board.head("set x"));
  await page.keyboard.press("ArrowDown");
  await key("Alt+ArrowDown");
  assert.match(await app.text(), /y = 2\n {4}z = 3/);
  await page.keyboard.press("Shift+ArrowDown");
  await page.keyboard.press("Enter");
  await board.menu("Wrap in", "if …");
  assert.match(await app.text(), /case \{\s+true \{\s+y = 2\s+z = 3\s+\}/);
  await key("ControlOrMeta+x");
  assert.doesNotMatch(await app.text(), /case/);
  await board.click(board.head("set x"));
  await key("ControlOrMeta+v");
  assert.match(await app.text(), /first\n {4}case \{\n {6}true/);
  await key("ControlOrMeta+d");
  assert.equal((await app.text()).match(/case/g).length, 2);
  await key("Delete");
  await page.getByLabel("Search blocks").fill("sleep");
  await key("Enter");
  assert.match(await app.text(), /sleep\(500\)/);
  assert.equal((await app.text()).match(/case/g).length, 1);
});

look(
  "one finger drags a block, and two zoom without dragging",
  async (app, page) => {
    const [board, screen] = [await Board.of(app, "ini", PAIR), await page.context().newCDPSession(page)];
    const touch = (type, ...points) =>
      screen.send("Input.dispatchTouchEvent", { type, touchPoints: points.map(([x, y], id) => ({ x, y, id })) });
    const [[x, y], size] = [await board.grip(board.head("set x")), await board.head("set x").boundingBox()];
    await touch("touchStart", [x, y], [x + 200, y + 100]);
    await touch("touchMove", [x, y + 30], [x + 280, y + 160]);
    await touch("touchEnd");
    await app.until(async () => (await board.head("set x").boundingBox()).width > size.width);
    assert.equal(await app.text(), PAIR);
    await app.press("Fit");
    await board.change(async () => {
      await touch("touchStart", await board.grip(board.head("set x")));
      await touch("touchMove", await board.grip(board.end("b every")));
      await touch("touchEnd");
    });
    assert.match(await app.text(), /z = 3\n {4}x = 1/);
  },
  { hasTouch: true },
);

look("a problem is a badge with its fix, a bad value is refused, and a broken text is stale", async (app, page) => {
  const board = await Board.of(app, "ini", PAIR.replace("z = 3", "printn(3)"), 'scene = { kind = "robot" }');
  await board
    .head("printn")
    .getByRole("button", { name: /^Error/ })
    .click();
  await board.change(() =>
    page
      .getByRole("dialog", { name: "Problem" })
      .getByRole("button", { name: /^Change to/ })
      .click(),
  );
  await board.diagram.locator(".trouble:not(.mild)").waitFor({ state: "detached" });
  await board.click(board.socket("set y", "value"));
  await page.keyboard.insertText("1 +");
  await page.keyboard.press("Enter");
  await app.alert.getByText("Nothing was changed").waitFor();
  await app.tab("Text");
  await app.program.focus();
  assert.equal(await page.evaluate(() => getSelection().toString()), "y = 2");
  await page.keyboard.insertText("{{");
  await app.tab("Visual");
  await board.diagram.getByText("Stale").waitFor();
  assert.ok(
    (await board.head("b every").isVisible()) && (await app.region("Scene").locator(".picture").first().isVisible()),
  );
});

look("things are dropped in the scene, a route is drawn, and an input slides along the timeline", async (app, page) => {
  const scenario = '# Mine.\n[scene]\nkind = "museum"\nroute = []  # here\n\n[[input]]\nat = "2s"\nevent = "ping"\n';
  const board = await Board.of(app, "ini", "function main() { @ping() { println(1) } }", scenario);
  await app.tab("scenario.toml");
  await board.change(() => app.region("Timeline").getByRole("slider").fill("3500"));
  assert.equal(await app.text(), scenario.replace("2s", "3500ms"));
  const { x, y, width, height } = await app.region("Scene").locator(".picture").first().boundingBox();
  await board.add("exhibit", [x + width / 2, y + height / 2]);
  const handle = page.getByRole("button", { name: /^Place exhibit.*mask/ });
  const dropped = await handle.boundingBox();
  assert.ok(Math.abs(dropped.x + dropped.width / 2 - x - width / 2) < 8, "it is where it was dropped");
  await board.entry("draw the route").click();
  for (const across of [0.4, 0.6]) await board.change(() => page.mouse.click(x + width * across, y + height * 0.7));
  await app.press("Done");
  assert.match(await app.text(), /^# Mine.*route = \[\[[\d., ]+\], \[[\d., ]+\]\] {2}# here/s);
  await board.change(() => handle.press("ArrowLeft"));
});
