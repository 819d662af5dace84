// Trunk's last step: names the worker's files after their contents, and writes the service worker that keeps them.
import { buildSync } from "esbuild";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const folder = process.env.TRUNK_STAGING_DIR ?? "../dist";
const path = (name: string): string => join(folder, name);

function digest(names: string[]): string {
  const hash = createHash("sha256");
  for (const name of names) hash.update(readFileSync(path(name)));
  return hash.digest("hex").slice(0, 16);
}

const worker = `worker-${digest(["worker.js", "worker_bg.wasm"])}`;
renameSync(path("worker_bg.wasm"), path(`${worker}.wasm`));
// A failed start is thrown again, since a page hears of a worker's errors but not of its rejections.
const start = `wasm_bindgen({ module_or_path: "./${worker}.wasm" }).catch((why) => setTimeout(() => { throw why; }));`;
writeFileSync(path(`${worker}.js`), `${readFileSync(path("worker.js"), "utf8")}\n${start}\n`);
rmSync(path("worker.js"));

const register = `<script>navigator.serviceWorker?.register("./offline.js").catch(() => {})</script>`;
const head = `<meta name="milieu-worker" content="./${worker}.js">${process.env.TRUNK_PROFILE === "release" ? register : ""}`;
writeFileSync(path("index.html"), readFileSync(path("index.html"), "utf8").replace("</head>", `${head}</head>`));

const files = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile());
const names = files.map((file) => file.name).sort();
buildSync({
  entryPoints: ["site/offline/offline.ts"],
  outfile: path("offline.js"),
  define: { FILES: JSON.stringify(names), RELEASE: JSON.stringify(digest(names)) },
});
