import assert from "node:assert/strict";
import { visit } from "./app.js";

/** The Visual tab, whose cards are found by the ids that their language gives them. */
class Board {
  constructor(app) {
    this.app = app;
    this.inspector = app.region("Selected card");
  }
  static async blank(app, extension) {
    await app.open(`#saved=new-${extension}`);
    await app.write("");
    await app.tab("Visual");
    return new Board(app);
  }
  card = (id) => this.app.page.locator(`[data-card="${id}"]`);
  part = (id, name) => this.card(id).locator(`> .head > ${name}`);
  async select(id) {
    await this.part(id, ".grip").click();
    await this.card(id).and(this.app.page.locator(".selected")).waitFor();
  }
  /** `path` is a tool's label, after its menu's name and a slash if it has one. */
  async use(id, path) {
    const [label, menu] = path.split("/").reverse();
    let box = id ? this.card(id).locator("> .toolbox") : this.app.page.getByRole("group", { name: "Tools" });
    if (id && !/Frame|Group/.test(await this.card(id).getAttribute("class"))) {
      await this.select(id);
      box = this.inspector;
    }
    if (menu) await box.getByText(menu, { exact: true }).click();
    await this.change(() => box.getByRole("button", { name: label, exact: true }).click());
  }
  async fill(id, label, value) {
    await this.select(id);
    const named = `[aria-label="${label}"]`;
    const field = this.part(id, named).or(this.inspector.locator(named));
    await field.fill(value);
    await this.change(() => field.press("Enter"));
  }
  /** Waits until the diagram shows the change. */
  async change(act) {
    await this.app.edits(act);
    await this.app.page.locator(".visual[aria-busy=false]").waitFor();
  }
}

visit(null, "INI is built from nothing", async (app) => {
  const board = await Board.blank(app, "ini");
  await board.use("", "Add rule");
  await board.use("0/0", "Add statement/Print");
  await board.fill("0/0/1", "Value", "6 * 7");
  await app.runToEnd();
  await app.shows("Output", "42");
});

visit(null, "Lucx is built from nothing", async (app) => {
  const board = await Board.blank(app, "lucx");
  await board.use("", "Add variable");
  await board.fill("definition0", "Value", "1");
  await board.use("definition0", "Add operator/… fby 0");
  await board.fill("definition0/0", "then", "x * 2");
  await board.use("result", "Add operator/… @.time 0");
  await board.fill("result/0/1", "Value", "5");
  await app.runToEnd();
  await app.shows("Output", "32");
});

visit(null, "ML_CoDa is built from nothing, and a case is lit while its goal holds", async (app) => {
  const board = await Board.blank(app, "coda");
  await board.use("", "Add fact");
  await board.fill("fact/0", "Predicate", "rain");
  await board.use("", "Add variation");
  await board.use("main/0", "Add case");
  await board.fill("main/0/0/0", "Value", '"umbrella"');
  await board.use("", "Add step/Apply adapt");
  await app.runToEnd();
  await app.shows("Output", "umbrella");
  await board.card("main/0/0").and(app.page.locator(".glow-Good, .glow-Active")).waitFor();
});

visit(null, "ADeL is built from nothing", async (app) => {
  const board = await Board.blank(app, "adel");
  await board.use("", "Add scenario");
  await board.use("s0", "Add step/Timeout");
  await board.fill("s0/body/0", "Limit", "2s");
  await app.runToEnd();
  await app.shows("Output", "2.000s alert too_late");
});

visit(null, "Pantagruel is built from nothing, by drawing a wire", async (app) => {
  const board = await Board.blank(app, "panta");
  await board.use("", "Add sensor");
  await board.use("", "Add actuator");
  await board.change(() => app.drag(board.part("sensors/entity0", ".port"), board.card("actuators/any1")));
  await app.press("Run");
  await app.page.getByLabel("Values", { exact: true }).last().fill("true");
  await app.press("Fire");
  await app.shows("Output", "lamp.switch(true)");
});

const PAIR = `// Mine.
function main() {
  a: @every[time = 100]() { x = 1 }  // first

  b: @every[time = 200]() { x = 2 }
}
`;

visit("ini-robot", "a sensor, a wire and a card are dragged, in one undo history with the text", async (app, page) => {
  await app.write(PAIR);
  await app.tab("Visual");
  const board = new Board(app);
  await board.change(() => app.drag(board.part("0/0", ".port"), board.card("0/1")));
  assert.equal(await app.text(), PAIR.replace("a: @", "$(b) a: @"));
  await page.locator(".wires path").waitFor({ state: "attached" });
  await board.change(() => app.drag(board.part("0/1", ".grip"), board.card("0/0")));
  assert.match(await app.text(), /b: @every.*\n\n.*a: @every/);
  await board.change(() =>
    app.drag(app.region("Scene").getByRole("button", { name: "ball", exact: true }), board.card("0")),
  );
  assert.match(await app.text(), /@ball/);
  await app.tab("Text");
  await app.program.focus();
  for (let undo = 0; undo < 3; undo++) await app.edits(() => page.keyboard.press("ControlOrMeta+z"));
  assert.equal(await app.text(), PAIR);
});

visit("ini-sorting", "the keyboard does what dragging does", async (app, page) => {
  await app.write(PAIR);
  await app.tab("Visual");
  const board = new Board(app);
  await board.part("0/0", ".grip").focus();
  await board.inspector.getByText("Connect", { exact: true }).press("Enter");
  await page.keyboard.press("Tab");
  await board.change(() => page.keyboard.press("Enter"));
  await board.change(() => app.button("Move later").press("Enter"));
  assert.match(await app.text(), /b: @every.*\n\n {2}\$\(\w\) a: @every/);
});

visit(
  "ini-sorting",
  "a wire is drawn by touch",
  async (app, page) => {
    await app.write(PAIR);
    await app.tab("Visual");
    const [board, screen] = [new Board(app), await page.context().newCDPSession(page)];
    const touch = async (type, target) => {
      const box = await target?.boundingBox();
      const touchPoints = box ? [{ x: box.x + box.width / 2, y: box.y + 10 }] : [];
      await screen.send("Input.dispatchTouchEvent", { type, touchPoints });
    };
    await board.change(async () => {
      await touch("touchStart", board.part("0/0", ".port"));
      await touch("touchMove", board.card("0/1"));
      await touch("touchEnd");
    });
    assert.match(await app.text(), /\$\(b\) a:/);
  },
  { hasTouch: true },
);

visit(
  "ini-sorting",
  "selection goes both ways, a bad value is refused, and a broken text is stale",
  async (app, page) => {
    await app.write(PAIR);
    await app.program.getByText("200", { exact: true }).click();
    await app.tab("Visual");
    const board = new Board(app);
    await board.card("0/1").and(page.locator(".selected")).waitFor();
    await board.part("0/0", "[aria-label=Time]").fill("1 +");
    await page.keyboard.press("Enter");
    await app.alert.getByText("Nothing was changed").waitFor();
    await app.tab("Text");
    await app.program.focus();
    assert.equal(await page.evaluate(() => getSelection().toString()), "a: @every[time = 100]() { x = 1 }");
    await page.keyboard.insertText("{{");
    await app.tab("Visual");
    await page.getByText("Stale").waitFor();
    assert.ok(await board.card("0/1").isVisible());
  },
);

visit(
  "ini-robot",
  "the scene editor moves the ball and slides an input, by patching the scenario",
  async (app, page) => {
    await app.tab("scenario.toml");
    const scenario =
      '# Mine.\n[scene]\nkind = "robot"\nball = [2.0, 1.0]  # here\n\n[[input]]\nat = "2s"\nevent = "moveBall"\nargs = [1, 1]\n';
    await app.write(scenario);
    await app.tab("Visual");
    const board = new Board(app);
    await board.change(() => page.getByRole("slider", { name: "Moment" }).fill("3500"));
    assert.equal(await app.text(), scenario.replace("2s", "3500ms"));
    await board.change(() =>
      app.drag(page.getByRole("button", { name: /^Place ball/ }), app.region("Scene").locator("svg")),
    );
    assert.match(await app.text(), /^# Mine.*ball = \[(?!2\.0, 1\.0)[-\d., ]+\] {2}# here/s);
  },
);
