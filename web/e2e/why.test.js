// Asking why and why not, in each language.
import assert from "node:assert/strict";
import { LAPTOP, visit } from "./app.js";

const input = (event, args = "") => `until = "3s"\n[[input]]\nat = "1s"\nevent = "${event}"\nargs = [${args}]\n`;

/** `because` are lines that caused the output, and `idle` is one that played no part. `blocked` never runs. */
const CASES = {
  ini: {
    program: `function main() {
  @init() {
    threshold = 40
    samples = 0
  }
  @humidity(percent) { damp = percent > threshold }
  damp && !venting {
    venting = true
    println("fan on")
  }
  venting && threshold > 90 {
    println("flood")
  }
}`,
    scenario: input("humidity", 65),
    ...{
      printed: "fan on",
      input: /humidity.*65/,
      because: [3, 6, 7],
      idle: 4,
      blocked: 12,
      obstacle: "threshold > 90",
    },
  },
  lucx: {
    program: `if damp then "fan on"
else if threshold > 90 then flood
else "fan off"
where
  threshold = 40;
  damp = #.time >= 10 && humidity > threshold;
  flood = "flood";
end`,
    scenario: input("humidity", 65),
    ...{ printed: "fan on", input: /humidity.*65/, because: [5, 6], idle: 7, blocked: 7, obstacle: "threshold > 90" },
  },
  coda: {
    program: `context {
  paint(white).
  damp <- humid.
}
on shower { tell(humid) }
sleep 2000;
#((u) {
  <- damp . print "fan on"
  <- true .
     print "fan off"
}, ())`,
    scenario: input("shower"),
    ...{ printed: "fan on", input: /shower/, because: [3, 5, 8], idle: 2, blocked: 10, obstacle: "damp" },
  },
  adel: {
    program: `Scenario bathroom:
Start
  { wait shower then
    alert fanOn }
  ||
  { wait overflow then
    alert flood }
End`,
    scenario: input("shower"),
    ...{ printed: "fanOn", input: /shower/, because: [3, 4], idle: 7, blocked: 7, obstacle: "overflow" },
  },
  panta: {
    program: `interface Probe { event humidity: Integer }
interface Fan { action spin(Boolean) action alarm(Boolean) }
probe: Probe {}
fan: Fan {}
rules
  when event humidity from probe value > 40 trigger action spin(true) on fan end
  when event humidity from probe value > 90
  trigger action alarm(true) on fan end
end`,
    scenario: input("probe.humidity", 65),
    ...{ printed: "fan.spin", input: /humidity.*65/, because: [6], idle: 8, blocked: 8, obstacle: "> 90" },
  },
};

async function run(app, extension) {
  await app.open(`#saved=new-${extension}`);
  await app.tab("scenario.toml");
  await app.write(CASES[extension].scenario);
  await app.tab(`main.${extension}`);
  await app.write(CASES[extension].program);
  await app.runToEnd();
}

const causes = (app) => app.page.getByRole("list", { name: "Causes" }).getByRole("listitem");

async function isInSight(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  const middle = [x + width / 2, y + height / 2];
  return locator.evaluate((element, [x, y]) => element.contains(element.ownerDocument.elementFromPoint(x, y)), middle);
}

for (const [extension, wanted] of Object.entries(CASES)) {
  visit(
    null,
    `a line of output and a line that never ran are explained in .${extension}`,
    async (app, page) => {
      await run(app, extension);
      await app.region("Output").getByText(wanted.printed).first().click();
      await causes(app).first().filter({ hasText: wanted.printed }).waitFor();
      assert.ok(await isInSight(causes(app).first()));
      const places = await causes(app).locator("cite").allTextContents();
      for (const line of wanted.because) assert.ok(places.includes(`main.${extension}:${line}`), `${line}: ${places}`);
      assert.ok(!places.includes(`main.${extension}:${wanted.idle}`), `${places}`);
      assert.match((await causes(app).allTextContents()).join("\n"), wanted.input);

      await page.getByLabel("Line to ask about").fill(String(wanted.blocked));
      await app.press("Why not?");
      await causes(app)
        .first()
        .filter({ hasText: /never|not/ })
        .waitFor();
      assert.ok((await causes(app).allTextContents()).join("\n").includes(wanted.obstacle));
    },
    LAPTOP,
  );
}

visit(
  null,
  "a cause goes to its moment, the other lines are dimmed, and Back returns",
  async (app, page) => {
    await run(app, "ini");
    const end = await app.position();
    await app.press("Why?");
    await causes(app).first().filter({ hasText: /./ }).waitFor();
    await page.getByLabel("Ask why").selectOption({ label: "“fan on” was printed" });
    const origin = causes(app).filter({ hasText: "main.ini:3" });
    await origin.waitFor();
    const opacity = (text) =>
      page.locator(".cm-line", { hasText: text }).evaluate((it) => it.computedStyleMap().get("opacity").value);
    await app.until(async () => (await opacity(/^ *threshold =/)) === 1 && (await opacity("samples = 0")) < 0.5);
    assert.ok((await app.region("Timeline").locator(".causes .arch").count()) > 0);

    await origin.getByRole("button").click();
    await page.locator('.cm-line[aria-current="step"]', { hasText: /^ *threshold =/ }).waitFor();
    await app.until(async () => (await app.position()) < end);
    await app.press("Back");
    await app.until(async () => (await app.position()) === end);
    await app.tab("Live");
    await app.until(async () => (await opacity("samples = 0")) === 1);
  },
  LAPTOP,
);

visit(
  null,
  "an answer about a long run says where it was cut short, and goes on from there",
  async (app, page) => {
    await app.open("#saved=new-ini");
    await app.write(
      "function main() {\n  @init() {\n    limit = 90000\n    n = 0\n  }\n  n < limit { n++ }\n  @end() { println(n) }\n}",
    );
    await app.runToEnd();
    await app.region("Output").getByText("90000").click();
    const goOn = page.getByRole("button", { name: "Go on to the start of the run" });
    await causes(app).filter({ hasText: "limit was 90000, set earlier" }).waitFor();
    assert.ok(await isInSight(goOn));
    assert.ok((await causes(app).count()) < 8, "the increments are one entry");
    assert.equal(await page.locator(".spotlit").count(), 0, "nothing is known to have played no part");
    await goOn.click();
    await causes(app).filter({ hasText: "limit was 90000, set in @init" }).waitFor();
    assert.equal(await goOn.count(), 0);
    await page.locator(".spotlit").waitFor();
  },
  LAPTOP,
);
