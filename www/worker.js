// Starts the WebAssembly program that this worker is named for, and hands it the page's jobs.
// src/worker/hand.rs is the other side.

/**
 * @typedef {object} Program
 * @property {(options: { module_or_path: string }) => Promise<{ memory: WebAssembly.Memory }>} default
 * @property {(job: string, contents: Uint8Array[]) => void} work
 */

/** @type {WebAssembly.Memory | undefined} */
let memory;

/** @type {(kind: string, text: string, bytes?: Uint8Array) => void} */
const tellPage = (kind, text, bytes) => postMessage({ kind, text, bytes, memory: memory?.buffer.byteLength });
Object.assign(globalThis, { tellPage });

/** @returns {Promise<Program | undefined>} */
async function load() {
  let file = `${self.name}.js`;
  try {
    /** @type {Program} */
    const program = await import(`./${file}`);
    file = `${self.name}_bg.wasm`;
    ({ memory } = await program.default({ module_or_path: file }));
    return program;
  } catch {
    tellPage("unloaded", file);
    return undefined;
  }
}

const loaded = load();

addEventListener("message", async (/** @type {MessageEvent<[string, Uint8Array[]]>} */ { data }) => {
  try {
    (await loaded)?.work(...data);
  } catch (error) {
    tellPage("crash", String(error));
  }
});
