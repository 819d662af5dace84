// In each language, a program that meets a scene's goals is built from nothing, typing only names and numbers.
import assert from "node:assert/strict";
import { LAPTOP, visit } from "./app.js";
import { Board } from "./board.js";

const FIELD = `until = "30s"
scene = { kind = "robot", ball = [2.0, 1.0] }
goal = [
  { text = "It comes within reach", at_end = "ballDistance <= 0.5" },
  { text = "It never treads on the ball", always = "ballDistance >= 0.3" },
]`;

/** Someone walks in after a second, and out again after ten. */
const FLAT = `until = "25s"
goal = [
  { text = "The lamp comes on", eventually = "lightsOn == 1" },
  { text = "Not before anyone is there", always = "lightsOn == 0", until = "1s" },
]
[scene]
kind = "building"
devices = [{ name = "eye", kind = "MotionDetector", room = 101 }, { name = "lamp", kind = "Light", room = 101 }]
people = [{ name = "guest", at = [11, 2], routine = [{ at = "1s", to = [3, 2] }, { at = "10s", to = [11, 2] }] }]`;

async function meetsGoals(app) {
  await app.runToEnd();
  await app.shows("Goals", "2 of 2 met");
}

async function walkToBall(board) {
  await board.add("on ball");
  await board.add("if …", board.end("on ball"));
  await board.pick(board.socket("if", "condition"), "… > …");
  await board.drag(board.socket("on ball", "output: distance"), board.socket("if", "left"));
  await board.type(board.socket("if", "right"), "0.5");
  await board.add("walk …", board.end("if"));
  await board.type(board.socket("walk", "metres"), "0.05");
}

const build = (title, body) => visit(null, title, body, LAPTOP);

build("INI's robot reaches its ball in at most 20 gestures", async (app) => {
  const board = await Board.of(app, "ini", "", FIELD);
  await walkToBall(board);
  await board.add("turn …", board.end("if"));
  await board.pick(board.socket("turn", "degrees"), "bearing");
  assert.ok(board.gestures <= 20, `${board.gestures} gestures`);
  await meetsGoals(app);
});

build("the first lesson opens as blocks, and is passed with them", async (app) => {
  await app.open("#lesson=00-blocks");
  await walkToBall(new Board(app));
  assert.match(await app.text(), /distance > 0\.5/);
  await meetsGoals(app);
});

build("Lucx lights the lamp", async (app) => {
  const board = await Board.of(app, "lucx", "", FLAT);
  await board.add("lamp_switch = …");
  await board.add("if … then … else …", board.socket("lamp_switch =", "value"));
  await board.add("eye_detected", board.socket("if", "test"));
  await board.pick(board.socket("if", "else"), "false");
  await meetsGoals(app);
});

build("ML_CoDa lights the lamp", async (app) => {
  const board = await Board.of(app, "coda", "", FLAT);
  await board.add("on eye_detected");
  await board.add("variation", board.end("on eye_detected"));
  await board.change(() => app.button("Add case").click());
  await board.pick(board.socket("case 1", "condition"), "eye_detected …");
  await board.pick(board.socket("case 1", "detected"), "true");
  await board.add("lamp_on", board.end("case 1"));
  await board.add("apply adapt", board.end("on eye_detected"));
  await board.add("sleep …", board.end("program"));
  await board.type(board.socket("sleep", "value"), "20000");
  await meetsGoals(app);
});

build("ADeL lights the lamp", async (app) => {
  const board = await Board.of(app, "adel", "", FLAT);
  await board.add("eye_occupied");
  await board.change(() => board.entry("if …").click());
  await board.pick(board.socket("if", "condition"), "not …");
  await board.pick(board.socket("if", "condition: true"), "eye_vacant");
  await board.change(() => board.entry("alert lamp_on").click());
  assert.match(await app.text(), /if not eye_vacant then \{\s+alert lamp_on\s+\}/);
  await meetsGoals(app);
});

build("Pantagruel lights the lamp, by a wire", async (app, page) => {
  const board = await Board.of(app, "panta", "", FLAT);
  await board.add("eye.detected");
  await board.add("lamp.switch");
  await board.hold(board.head("eye").locator(".port"), board.head("lamp"));
  await board.head("lamp").and(page.locator("[data-legal=over]")).waitFor();
  await page.mouse.up();
  await board.menu("trigger switch");
  await board.head("when eye detected becomes true").waitFor();
  await meetsGoals(app);
});

build("a block says why it has not run, and one that is dropped astray says so", async (app, page) => {
  const program = 'function main() {\n  @init() { n = 0 }\n  n > 5 { println("many") }\n}';
  const board = await Board.of(
    app,
    "ini",
    program,
    'until = "1s"\ngoal = [{ text = "It prints", eventually = "lines > 0" }]',
  );
  await app.runToEnd();
  await app.press("It prints");
  await app.shows("State", "neither printed nor acted");
  await app.sees(app.region("Goals").getByRole("img", { name: "Missed:" }));
  await app.tab("Live");
  await board.head("println").click({ button: "right", position: { x: 12, y: 12 } });
  await page.getByRole("menuitem", { name: "Why, or why not?" }).click();
  await app.shows("State", "n was 0");

  await board.entry("… + …").scrollIntoViewIfNeeded();
  const [from, to] = [await board.entry("… + …").boundingBox(), await board.diagram.boundingBox()];
  await page.mouse.move(from.x + 20, from.y + 12);
  await page.mouse.down();
  await page.mouse.move(to.x + to.width - 150, to.y + to.height - 120, { steps: 5 });
  await page.mouse.up();
  await app.sees(page.getByText("That block does not go there"));
});

build("the ball and a wall are dropped into the scene", async (app) => {
  await app.open("#example=ini-robot");
  await app.tab("scenario.toml");
  const board = await Board.open(app);
  const thing = (name) => board.palette.locator("[data-category=Things]").getByRole("button", { name, exact: true });
  const { x, y, width, height } = await app.region("Scene").boundingBox();
  const before = await app.reading("ballDistance");
  await board.drag(thing("ball"), [x + width * 0.5, y + height * 0.75]);
  await app.until(async () => (await app.reading("ballDistance")) < before - 0.5);
  await board.drag(thing("wall"), [x + width * 0.7, y + height * 0.5]);
  const wall = async () => JSON.parse(/walls[^]*?at = (\[.*?\])/.exec(await app.text())[1]);
  const [dropped, body] = [await wall(), await app.region("Scene").locator(".handle.body").boundingBox()];

  const end = [body.x + body.width / 2, body.y + body.height * 0.15];
  await app.page.mouse.move(...end);
  await app.page.mouse.down();
  await app.page.mouse.move(end[0] - 40, end[1], { steps: 4 });
  await app.page.mouse.up();
  await app.until(async () => (await wall())[0] < dropped[0] - 0.1);
  assert.ok(Math.abs((await wall())[1] - dropped[1]) < 0.06, "a wall that is held by its end does not jump");
});
