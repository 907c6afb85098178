// Starts the page, whether it is hosted or is one file.

import { loadInterface } from "../../pkg/src/interface.js";

/** @type {(text: string) => void} */
function showFailure(text) {
  Object.assign(document.getElementById("failure") ?? {}, { textContent: text, hidden: false });
}

/** @type {(locate: import("../../pkg/src/workers.js").Locate, solved: () => void) => Promise<void>} */
export async function start(locate, solved) {
  try {
    (await loadInterface(locate, showFailure)).startPage(solved);
  } catch (error) {
    const needs = "It needs a browser that runs WebAssembly; a content security policy must allow 'wasm-unsafe-eval'.";
    showFailure(`Millwright could not start: ${error instanceof Error ? error.message : error}. ${needs}`);
  }
}
