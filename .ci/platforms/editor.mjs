// Asks rust-analyzer what an editor would, about a test that is being typed in the current crate.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { pathToFileURL } from "node:url";

const CONTENT_MODIFIED = -32801;
const CURSOR = "|";

const server = spawn("rust-analyzer", { stdio: ["pipe", "pipe", "inherit"] });
const messages = new EventEmitter();
let unread = Buffer.alloc(0);
server.stdout.on("data", (bytes) => {
  unread = Buffer.concat([unread, bytes]);
  for (let header; (header = /^Content-Length: (\d+)\r\n\r\n/.exec(unread.toString("latin1", 0, 40))); ) {
    const end = header[0].length + Number(header[1]);
    if (unread.length < end) return;
    const message = JSON.parse(unread.subarray(header[0].length, end));
    unread = unread.subarray(end);
    messages.emit(message.params?.quiescent ? "ready" : (message.method ?? `answer ${message.id}`), message);
  }
});

function send(message) {
  const text = JSON.stringify({ jsonrpc: "2.0", ...message });
  server.stdin.write(`Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`);
}

let lastId = 0;
async function ask(method, params) {
  send({ id: ++lastId, method, params });
  const [{ result, error }] = await once(messages, `answer ${lastId}`);
  if (error?.code === CONTENT_MODIFIED) return ask(method, params);
  assert.ifError(error);
  return result;
}

const textDocument = { uri: pathToFileURL("tests/stores.rs").href };

let isOpen = false;

// Makes `test` the file's second line, and returns where its cursor is.
function type(test) {
  const text = `use sample::Codec;\n${test.replace(CURSOR, "")}`;
  if (isOpen) send({ method: "textDocument/didClose", params: { textDocument } });
  isOpen = true;
  send({
    method: "textDocument/didOpen",
    params: { textDocument: { ...textDocument, languageId: "rust", version: 1, text } },
  });
  return { line: 1, character: test.indexOf(CURSOR) };
}

await ask("initialize", {
  rootUri: pathToFileURL(".").href,
  capabilities: { experimental: { serverStatusNotification: true } },
  initializationOptions: { checkOnSave: false, cachePriming: { enable: false } },
});
send({ method: "initialized", params: {} });
await once(messages, "ready");

const withFactors = (factors) =>
  `#[locarray::locating_test(factors = { ${factors} })] fn t(codec: Codec, size: u8) { let _ = (codec, size); }`;

type(withFactors("codec: [Codec::Plain, Codec::Delta], size: 0..3"));
assert.deepEqual((await ask("textDocument/diagnostic", { textDocument })).items, []);

for (const test of [
  withFactors("codec: [Codec::Plain, Codec::|], size: 0..3"),
  withFactors("codec: [Codec::Plain, Codec::|]"),
  withFactors("codec: [Codec::Plain, Codec::D|]"),
  withFactors("codec: [named = Codec::D|]"),
  withFactors("codec: [named = Codec::|]"),
  "#[locarray::locating_test] fn t(size: u8) { let codec = vary![Codec::Plain, Codec::|]; }",
]) {
  const answer = await ask("textDocument/completion", { textDocument, position: type(test) });
  assert.ok(answer?.items.some((item) => item.label.startsWith("Delta")), `no completion in: ${test}`);
}
server.kill();
