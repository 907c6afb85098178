// Starts the page from a file of its own, since a strict content security policy forbids inline scripts.

/** @type {(text: string) => void} */
function showFailure(text) {
  const notice = document.getElementById("failure");
  if (notice) {
    notice.textContent = text;
    notice.hidden = false;
  }
}
Object.assign(globalThis, { showFailure });

try {
  /** @type {{ default: () => Promise<unknown> }} */
  const app = await import(new URL("app.js", import.meta.url).href);
  await app.default();
} catch (error) {
  showFailure(
    `Millwright could not start (${error}). It needs app.js, app_bg.wasm and a browser that runs WebAssembly.`,
  );
}

export {};
