// The view follows the run, in a laptop's window.
import assert from "node:assert/strict";
import { LAPTOP, printing, visit } from "./app.js";
import { Board } from "./board.js";

const STEPS = 8;
const CURRENT = "[aria-current=step]";

for (const example of ["ini-robot", "lucx-robot", "coda-museum", "adel-corridor", "pantagruel-flat"]) {
  visit(
    example,
    `${example}: each step's line and change are in sight, forwards and back`,
    async (app) => {
      const [live, sentences] = [app.region("State"), new Set()];
      await app.tab("Live");
      let changes = 0;
      for (const button of [...Array(STEPS).fill("Step"), ...Array(3).fill("Step back")]) {
        await app.step(button);
        await app.sees(app.program.locator(CURRENT));
        await app.sees(live.locator(CURRENT));
        if ((await live.locator("[data-changed]").count()) > 0) {
          await app.sees(live.locator("[data-changed]"));
          changes++;
        }
        sentences.add(await app.page.locator(".explanation").textContent());
      }
      assert.ok(changes > 0 && sentences.size > 2, `${changes} changes, ${sentences.size} sentences`);
    },
    LAPTOP,
  );
}

for (const [example, tab] of [
  ["ini-thermostat", "Text"],
  ["coda-museum", "Visual"],
  ["lucx-railroad", "Text"],
]) {
  visit(
    example,
    `${example}: no word of the Live picture is cut short beside the ${tab} tab`,
    async (app) => {
      await app.tab(tab);
      for (let event = 0; event < 3; event++) await app.step("Next event");
      const words = app.region("State").locator(".node.Line > *, .node.Cell > span");
      const cut = await words.evaluateAll((all) =>
        all
          .filter((it) => it.textContent.length < 24 && it.scrollWidth > it.clientWidth + 1)
          .map((it) => it.textContent),
      );
      assert.ok((await words.count()) > 0);
      assert.deepEqual(cut, []);
    },
    LAPTOP,
  );
}

const LONG = `function main() {\n  @init() {\n    a = 1\n${"\n".repeat(80)}    b = a + 1\n    c = b + 1\n  }\n}`;

visit(
  "ini-sorting",
  "the text follows a step, unless the user has just scrolled away",
  async (app, page) => {
    await app.write(LONG);
    const line = (text) => app.program.locator(CURRENT, { hasText: text });
    while ((await line("b = a + 1").count()) === 0) await app.step();
    await app.sees(line("b = a + 1"));
    await app.step("Step back");
    await app.sees(line("a = 1"));

    // The page's clock stands still, so the scrolling stays recent however slow this computer is.
    await page.clock.setFixedTime(Date.now());
    const scroller = page.locator(".cm-scroller");
    await scroller.hover();
    await page.mouse.wheel(0, 100);
    await app.until(async () => (await scroller.evaluate((it) => it.scrollTop)) === 100);
    await app.step();
    await app.step();
    assert.equal(await scroller.evaluate((it) => it.scrollTop), 100);
    await page.clock.setFixedTime(Date.now() + 60_000);
    await app.step("Step back");
    await app.sees(line("b = a + 1"));
  },
  LAPTOP,
);

visit(
  "ini-sorting",
  "a remark follows its line's code, and a thread has one colour in gutter, lane and output",
  async (app, page) => {
    await app.write(`function main() {
  tick: @every[time = 1000]() {
    n = 6 * 7
    println("tick")
  }
  tock: @every[time = 1500]() { println("tock") }
}`);
    const remark = app.program.locator(".remark", { hasText: "42" });
    while ((await remark.count()) === 0) await app.step();
    const [code, note] = [await app.program.locator(".last-step").last().boundingBox(), await remark.boundingBox()];
    assert.ok(note.x >= code.x + code.width);
    while (!(await app.region("Output").textContent()).includes("tock")) await app.step();
    const colour = (locator, property) => locator.evaluate((it, name) => getComputedStyle(it)[name], property);
    const [tick, tock] = await Promise.all(
      ["tick", "tock"].map((text) => colour(app.region("Output").getByText(text), "borderLeftColor")),
    );
    assert.notEqual(tick, tock);
    assert.equal(await colour(page.locator('[data-lane^="tock"] i'), "backgroundColor"), tock);
    assert.equal(await colour(page.locator(".pointer.current"), "backgroundColor"), tock);
  },
  LAPTOP,
);

visit("ini-robot", "an error keeps the scene and the last run on show, marked as stale", async (app) => {
  while ((await app.reading("heading")) === 0) await app.step("Next event");
  const heading = await app.reading("heading");
  await app.write("function main( {");
  await app.status("Not ready");
  await app.sees(app.region("Scene").getByText("Stale"));
  assert.equal(await app.reading("heading"), heading);
  assert.equal(await app.program.locator(CURRENT).count(), 0);
  await app.write(printing(1));
  await app.region("Scene").getByText("Stale").waitFor({ state: "hidden" });
  assert.equal(await app.reading("heading"), 0);
});

visit(
  "ini-sorting",
  "each value of a fired event has a field, which understands 21,5 or refuses it",
  async (app, page) => {
    await app.write(
      `@heat(Float, String) => "any.Heat"\nfunction main() { @heat(t, room) { println(room + "=" + t) } }`,
    );
    const [degrees, room] = ["value 1", "value 2"].map((name) => page.getByRole("textbox", { name }));
    await room.fill("hall, east");
    await degrees.fill("1,000");
    await app.press("Fire");
    await app.alert.getByText("1.000 or 1000").waitFor();
    await degrees.fill("21,5");
    await app.press("Fire");
    await app.runToEnd();
    assert.equal(await app.region("Output").textContent(), "hall, east=21.5\n");
  },
);

visit("ini-robot", "a sensor pulses with its value, and a call is labelled on the robot", async (app) => {
  const signal = (text) => app.region("Scene").locator(".signal span", { hasText: text });
  while ((await signal("turn(").count()) === 0) await app.step();
  const middle = ({ x, y, width, height }) => [x + width / 2, y + height / 2];
  const [x, y] = middle(await signal(/ball \d/).boundingBox());
  const [ballX, ballY] = middle(await app.button("Ball").boundingBox());
  assert.ok(Math.hypot(x - ballX, y - ballY) < 60);
  assert.ok(middle(await signal("turn(").boundingBox())[0] < ballX - 100);
});

visit("lucx-railroad", "a scene is bare of labels until the first step", async (app) => {
  const signals = app.region("Scene").locator(".signal");
  await app.region("Scene").getByText("passed").waitFor();
  assert.equal(await signals.count(), 0);
  await app.step();
  await signals.first().waitFor({ state: "attached" });
});

visit("adel-tea", "the Export menu has the language's formats", async (app, page) => {
  const [name, text] = await app.downloads(() => page.getByLabel("Export").selectOption({ label: "Program as BLIF" }));
  assert.ok(name === "main.blif" && text.includes(".model"));
  assert.equal(await page.getByRole("option", { name: "Program as Promela" }).count(), 0);
});

visit(
  "ini-race",
  "with forced colours the current line and the legend can still be seen, and code is never translated",
  async (app, page) => {
    await app.step();
    const style = (locator) => locator.evaluate((it) => ({ ...getComputedStyle(it) }));
    assert.equal((await style(app.program.locator(CURRENT))).outlineStyle, "solid");
    assert.equal((await style(page.locator(".legend .running"))).backgroundColor, "rgb(59, 91, 219)");
    for (const part of [app.program, app.region("Output")])
      assert.equal(await part.evaluate((it) => it.translate), false);
  },
  { forcedColors: "active" },
);

visit(
  "ini-robot",
  "the headings of the Live picture are whole",
  async (app) => {
    const headings = app.region("State").locator(".sheet h3");
    await app.sees(headings.getByText("Sensors and timers"));
    const cut = (all) => all.filter((it) => it.scrollWidth > it.clientWidth).map((it) => it.textContent);
    assert.deepEqual(await headings.evaluateAll(cut), []);
  },
  LAPTOP,
);

visit(
  "lucx-railroad",
  "the value of a wide block stays on the canvas",
  async (app) => {
    const board = await Board.open(app);
    await app.runToEnd();
    const badge = board.head("result").locator(".block-badge", { hasText: "true" });
    const [box, canvas] = [await badge.boundingBox(), await board.diagram.boundingBox()];
    assert.ok(box.x + box.width <= canvas.x + canvas.width, JSON.stringify([box, canvas]));
  },
  LAPTOP,
);
