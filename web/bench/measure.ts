// Times the built site in Chromium, and prints the figures as JSON for bench/browser.py.
import { readdirSync, readFileSync } from "node:fs";
import type { Page } from "playwright-core";
import { launch, serve } from "../e2e/site.js";

/** Each is the name of a measure, or of a program to time. */
const WANTED = process.argv.slice(2);
const REPEATS = 3;

interface Frame {
  status: string;
  output: string;
  position: { step: bigint };
}
/** Sends a request to a worker, and waits until it has no more to do. */
type Send = (command: unknown) => Promise<{ frame: Frame; ms: number }>;
declare const send: Send;

const read = (name: string): string => readFileSync(`../bench/programs/${name}`, "utf8");
const load = (name: string, text: string, scenario = ""): unknown => ({
  Load: [{ files: [{ name, text }], scenario }, "Fifo"],
});
const repeat = (count: number, line: (n: number) => string): string =>
  Array.from({ length: count }, (_, n) => line(n)).join("\n");

/** Starts a worker of its own in the page, which is spoken to as the page speaks to its one. */
async function connect(): Promise<void> {
  const worker = new Worker(document.querySelector<HTMLMetaElement>("meta[name=milieu-worker]")?.content ?? "");
  await new Promise((ready) => (worker.onmessage = ready));
  const send: Send = (command) =>
    new Promise((done) => {
      const began = performance.now();
      worker.onmessage = ({ data: [label, answer] }) => {
        if (answer.Explained?.Reasons) done({ frame: answer.Explained, ms: performance.now() - began });
        if (answer.Frame && !label.busy) done({ frame: answer.Frame, ms: performance.now() - began });
      };
      worker.postMessage([{ generation: 0, is_frame: false, busy: false }, command]);
    });
  Object.assign(window, { send });
}

const command = (page: Page, message: unknown): ReturnType<Send> => page.evaluate((it) => send(it), message);

async function run(page: Page, name: string): Promise<{ seconds: number; output: string }> {
  let best = { seconds: Infinity, output: "" };
  for (let round = 0; round < REPEATS; round++) {
    const loading = await command(page, load(name, read(name)));
    const { frame, ms } = await command(page, { Run: null });
    best = { seconds: Math.min(best.seconds, (loading.ms + ms) / 1000), output: frame.output };
  }
  return best;
}

async function seek(page: Page): Promise<number> {
  await command(page, load("main.ini", read("threads.ini"), 'until = "510s"'));
  const steps = Number((await command(page, { Run: null })).frame.position.step);
  if (steps < 1e6) throw new Error(`the run has only ${steps} steps`);
  const times = [];
  for (let n = 1; n <= 40; n++) times.push((await command(page, { SeekStep: (n * 618_033) % steps })).ms);
  return Math.max(...times);
}

const LONG_RUNS = { "threads.ini": 'until = "510s"', "smoothing.lucx": "", "dispatch.coda": "" };

async function why(page: Page): Promise<number> {
  const times = [];
  for (const [name, scenario] of Object.entries(LONG_RUNS)) {
    await command(page, load(name, read(name), scenario));
    await command(page, { Run: null });
    const { position } = (await command(page, { SeekStep: 1_000_000 })).frame;
    if (Number(position.step) !== 1e6) throw new Error(`${name} has only ${position.step} steps`);
    times.push((await command(page, { Why: [{ Step: position.step }, position] })).ms);
  }
  return Math.max(...times);
}

const THOUSAND_LINES: Record<string, string> = {
  ini: `function main() { @init() { f0(1) } }\n${repeat(250, (n) => `function f${n}(x) {\nx > ${n} { return x }\nx < 9 { return 1 }\n}`)}`,
  lucx: `x0 where\n${repeat(1000, (n) => `x${n} = 0 fby x${n} + x${(n + 1) % 1000};`)}\nend`,
  coda: `context { on. }\n${repeat(1000, (n) => `let v${n} = (x) { <- on. x + ${n} } in`)}\n#v0(1)`,
  adel: `Scenario long: Start\n${repeat(1000, (n) => `step${n} timeout 5s { alert a${n} } alert b${n} then`)}\nnothing End`,
  panta: `interface L { event e: Boolean action a(Boolean) }\n${repeat(500, (n) => `l${n}: L {}`)}
rules\n${repeat(500, (n) => `when event e from l${n} value = true trigger action a(true) on l${n} end`)}\nend`,
};

async function diagnostics(page: Page): Promise<number> {
  const medians = [];
  for (const [extension, text] of Object.entries(THOUSAND_LINES)) {
    const times = [];
    for (let key = 0; key < 9; key++) {
      const { frame, ms } = await command(page, load(`main.${extension}`, text + " ".repeat(key)));
      if (frame.status === "Broken") throw new Error(`the .${extension} program has errors`);
      times.push(ms);
    }
    medians.push(times.sort((a, b) => a - b)[4]);
  }
  return Math.max(...medians);
}

interface TraceEvent {
  name: string;
  pid: number;
  tid: number;
  dur?: number;
  args?: { name?: string };
}

/** The longest task of the page's own thread in the next five seconds, from the browser's trace. */
async function longestTask(page: Page): Promise<number> {
  await browser.startTracing(page, { categories: ["toplevel"] });
  await page.waitForTimeout(5000);
  const { traceEvents } = JSON.parse(String(await browser.stopTracing())) as { traceEvents: TraceEvent[] };
  const thread = ({ pid, tid }: TraceEvent): string => `${pid} ${tid}`;
  const mains = new Set(traceEvents.filter((event) => event.args?.name === "CrRendererMain").map(thread));
  const tasks = traceEvents.filter((event) => mains.has(thread(event)) && event.name.endsWith("RunTask"));
  if (tasks.length < 50) throw new Error(`the trace has only ${tasks.length} tasks`);
  return tasks.reduce((longest, task) => Math.max(longest, task.dur ?? 0), 0) / 1000;
}

async function animation(page: Page): Promise<number> {
  await page.getByRole("textbox", { name: "Program" }).fill(read("threads.ini"));
  await page.getByLabel("Speed", { exact: true }).selectOption({ label: "100×" });
  await page.getByRole("button", { name: "Run", exact: true }).click();
  await page.locator(".clock", { hasText: /^\d{3,}\.\d+s/ }).waitFor({ timeout: 120_000 });
  await page.getByLabel("Speed", { exact: true }).selectOption({ label: "1×" });
  return longestTask(page);
}

/** Presses the Verify tab's first question in each gallery project, and gives the longest wait for an answer. */
async function gallery(page: Page): Promise<number> {
  const times = [];
  for (const example of readdirSync("../public/examples")) {
    await page.goto("about:blank");
    await page.goto(`${site.address}#example=${example}`);
    await page.getByRole("tab", { name: "Verify", exact: true }).click();
    await page.locator(".questions button").first().click();
    const began = performance.now();
    // A locator would look at every frame, and so take a processor from the search.
    await page.waitForFunction(() => document.querySelector("[data-verdict]"), null, { polling: 100, timeout: 60_000 });
    times.push(performance.now() - began);
  }
  return Math.max(...times);
}

/** The same class as in bench/marking.py, marked in the page's own dialog. */
async function marking(page: Page): Promise<number> {
  const [students, seeds] = [200, 20];
  const program = readFileSync("../public/examples/ini-robot/main.ini", "utf8");
  const submission = (n: number) => ({ name: `${n}.ini`, mimeType: "", buffer: Buffer.from(`// ${n}\n${program}`) });
  await page.evaluate(() => (location.hash = "#example=ini-robot"));
  await page.getByRole("region", { name: "Scene" }).waitFor();
  await page.getByRole("button", { name: "Mark a class" }).click();
  await page.getByLabel("Submissions").setInputFiles(Array.from({ length: students }, (_, n) => submission(n)));
  await page.getByLabel("Seeds").fill(String(seeds));
  const began = performance.now();
  await page.getByRole("button", { name: "Mark", exact: true }).click();
  await page.getByText(`${students} of ${students} passed`).waitFor({ timeout: 900_000 });
  return performance.now() - began;
}

const [site, browser] = await Promise.all([serve(), launch()]);
try {
  const page = await browser.newPage({ viewport: { width: 1366, height: 700 } });
  await page.goto(`${site.address}#saved=new-ini`);
  await page.locator(".status", { hasText: "Paused" }).waitFor();
  await page.evaluate(connect);
  await command(page, { ShowLights: false });
  const found: Record<string, unknown> = {};
  const measures: Record<string, (page: Page) => Promise<number>> = {
    seek,
    why,
    diagnostics,
    animation,
    gallery,
    marking,
  };
  for (const name of WANTED) found[name] = await (name in measures ? measures[name](page) : run(page, name));
  console.log(JSON.stringify(found));
} finally {
  site.stop();
  await browser.close();
}
