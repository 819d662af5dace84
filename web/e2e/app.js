// The built site in a real browser, behind one page object.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { basename, extname } from "node:path";
import { after, before, test } from "node:test";
import { chromium } from "playwright-core";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".wasm": "application/wasm", ".svg": "image/svg+xml" };
const FOLDER = "/course/";
let browser;

// Served from a sub-path, as on most static hosts.
const server = createServer(async (request, response) => {
  const name = request.url === FOLDER ? "index.html" : basename(request.url);
  const body = await readFile(new URL(`../../dist/${name}`, import.meta.url)).catch(() => null);
  const found = body && request.url.startsWith(FOLDER);
  response.writeHead(found ? 200 : 404, { "content-type": TYPES[extname(name)] ?? "text/plain" }).end(body);
});

before(async () => {
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim();
  browser = await chromium.launch({ executablePath, args: ["--disable-background-networking", "--disable-quic"] });
});
after(async () => {
  server.close();
  await browser?.close();
});

class App {
  constructor(page) {
    this.page = page;
    this.program = page.getByRole("textbox", { name: "Program" });
  }
  region = (name) => this.page.getByRole("region", { name, exact: true });
  button = (name) => this.page.getByRole("button", { name, exact: true });
  press = (name) => this.button(name).click();
  shows = (region, text) => this.region(region).getByText(text).first().waitFor();
  status = (name) => this.page.locator(".status", { hasText: name }).waitFor();
  speed = (label) => this.page.getByLabel("Speed").selectOption({ label });
  reading = async (name) => Number(await this.page.locator(`[data-reading=${name}]`).textContent());
  position = async () => Number(await this.page.getByRole("slider", { name: "Position" }).inputValue());

  async until(condition) {
    for (const deadline = Date.now() + 60_000; !(await condition()); await this.page.waitForTimeout(20)) {
      assert.ok(Date.now() < deadline, `never true: ${condition}`);
    }
  }
  async step(name = "Step") {
    const before = await this.position();
    await this.press(name);
    await this.until(async () => (await this.position()) !== before);
  }
  async runToEnd() {
    await this.speed("Flat out");
    await this.press("Run");
    await this.status(/Finished|Idle|Time is up/);
  }
  async write(text) {
    await this.program.click();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(text);
  }
}

/** A test that starts on an example, or on a first visit, and fails on any uncaught error in the page. */
export function visit(example, title, body) {
  test(title, async () => {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    try {
      await page.goto(`http://127.0.0.1:${server.address().port}${FOLDER}${example ? `#example=${example}` : ""}`);
      const app = new App(page);
      await app.status("Paused");
      await body(app, page);
      assert.deepEqual(errors.filter((message) => !message.includes("staged crash")), []);
    } finally {
      await page.close();
    }
  });
}
