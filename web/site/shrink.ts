// Makes a wasm file smaller once gzipped.
import { execFileSync } from "node:child_process";
import { appendFileSync, readFileSync } from "node:fs";
import { arrange } from "./arrange";

/** Those that Rust's wasm target uses. */
const FEATURES = ["bulk-memory", "multivalue", "nontrapping-float-to-int", "reference-types", "sign-ext"];
const [CUSTOM_SECTION, CODE_SECTION, FUNCTION_NAMES] = [0, 10, 1];
const HEADER_BYTES = 8;

function wasmOpt(path: string, passes: string[]): void {
  const flags = [path, "-o", path, ...FEATURES.map((name) => `--enable-${name}`), ...passes];
  execFileSync(process.execPath, ["node_modules/binaryen/bin/wasm-opt", ...flags], { stdio: "inherit" });
}

function functionBodies(module: Uint8Array): Uint8Array[] {
  let at = HEADER_BYTES;
  const number = (): number => (module[at] < 128 ? module[at++] : module[at++] - 128 + 128 * number());
  const sized = (): Uint8Array => {
    const size = number();
    return module.subarray(at, (at += size));
  };
  while (number() !== CODE_SECTION) sized();
  number();
  return Array.from({ length: number() }, sized);
}

const leb = (n: number): number[] => (n < 128 ? [n] : [(n & 127) + 128, ...leb(n >> 7)]);
const withSize = (bytes: number[]): number[] => leb(bytes.length).concat(bytes);
const text = (name: string): number[] => withSize([...Buffer.from(name)]);

/** A section that names the functions from index `first` on, so that their names sort in this order. */
function namesFor(order: number[], first: number): Uint8Array {
  const names: string[] = [];
  order.forEach((body, rank) => (names[body] = String(rank).padStart(7, "0")));
  const entries = leb(names.length).concat(names.flatMap((name, body) => [...leb(first + body), ...text(name)]));
  return Uint8Array.from([CUSTOM_SECTION].concat(withSize(text("name").concat(FUNCTION_NAMES, withSize(entries)))));
}

export function shrink(path: string): void {
  // Inlining would save bytes, but makes functions unlike each other, and so costs more than that once gzipped.
  wasmOpt(path, ["-Oz", "--skip-pass=inlining-optimizing", "--low-memory-unused", "--zero-filled-memory"]);
  const module = readFileSync(path);
  const imported = WebAssembly.Module.imports(new WebAssembly.Module(module)).filter((it) => it.kind === "function");
  appendFileSync(path, namesFor(arrange(functionBodies(module)), imported.length));
  wasmOpt(path, ["--reorder-functions-by-name"]);
}
