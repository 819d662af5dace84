// Trunk's last step: minifies the scripts, adds the manual, names each file after its contents, and writes the service worker.
import { buildSync, transformSync } from "esbuild";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { extname, join } from "node:path";
import { strip } from "./strip";

const folder = process.env.TRUNK_STAGING_DIR ?? "../dist";
const isRelease = process.env.TRUNK_PROFILE === "release";
const path = (name: string): string => join(folder, name);

function digest(names: string[]): string {
  const hash = createHash("sha256");
  for (const name of names) hash.update(readFileSync(path(name)));
  return hash.digest("hex").slice(0, 16);
}

const pageFiles = readdirSync(folder).filter((name) => name.startsWith("page-"));
for (const name of isRelease ? [...pageFiles, "worker.js", "worker_bg.wasm"] : []) {
  if (name.endsWith(".js")) writeFileSync(path(name), transformSync(readFileSync(path(name)), { minify: true }).code);
  else writeFileSync(path(name), strip(readFileSync(path(name))));
}

let html = readFileSync(path("index.html"), "utf8");
for (const name of pageFiles) {
  const final = `page-${digest([name])}${extname(name)}`;
  renameSync(path(name), path(final));
  html = html.replaceAll(name, final);
}

const worker = `worker-${digest(["worker.js", "worker_bg.wasm"])}`;
renameSync(path("worker_bg.wasm"), path(`${worker}.wasm`));
// A failed start is thrown again, since a page hears of a worker's errors but not of its rejections.
const start = `wasm_bindgen({ module_or_path: "./${worker}.wasm" }).catch((why) => setTimeout(() => { throw why; }));`;
writeFileSync(path(`${worker}.js`), `${readFileSync(path("worker.js"), "utf8")}\n${start}\n`);
rmSync(path("worker.js"));

const FOR_DEVELOPERS = ["architecture", "fuzzing", "performance"];
const pages = readdirSync("../docs").flatMap((file) => (file.endsWith(".md") ? [file.slice(0, -".md".length)] : []));
const forUsers = pages.filter((name) => !FOR_DEVELOPERS.includes(name)).sort();
const sources = forUsers.map((name) => [name, readFileSync(`../docs/${name}.md`, "utf8")]);
writeFileSync(path("manual.json"), JSON.stringify(sources));
const manual = `manual-${digest(["manual.json"])}.json`;
renameSync(path("manual.json"), path(manual));

// The service worker fetches the whole site, so it must not compete with what the user is waiting for.
const keep = `() => navigator.serviceWorker?.register("./offline.js").catch(() => {})`;
const register = `<script>addEventListener("milieu-ready", ${keep}, { once: true })</script>`;
const metas = `<meta name="milieu-worker" content="./${worker}.js"><meta name="milieu-manual" content="./${manual}">`;
const head = metas + (isRelease ? register : "");
writeFileSync(path("index.html"), html.replace("</head>", `${head}</head>`));

const files = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile());
const names = files.map((file) => file.name).sort();
buildSync({
  entryPoints: ["site/offline/offline.ts"],
  outfile: path("offline.js"),
  define: { FILES: JSON.stringify(names), RELEASE: JSON.stringify(digest(names)) },
});
