// Cargo's runner for WASI. As wasmtime does by default, it gives a test no variables and no folders.
import { readFile } from "node:fs/promises";
import { WASI } from "node:wasi";

const NOT_SUPPORTED = 58;
const ABORTED = 134;

const args = process.argv.slice(2);
const wasi = new WASI({ version: "preview1", args, returnOnExit: true });
const threadFunctions = new Proxy({}, { get: () => () => NOT_SUPPORTED });
const imports = { ...wasi.getImportObject(), env: threadFunctions };
const { instance } = await WebAssembly.instantiate(await readFile(args[0]), imports);
try {
  process.exitCode = wasi.start(instance);
} catch (trap) {
  console.error(`Error: ${trap.message}`);
  process.exitCode = ABORTED;
}
