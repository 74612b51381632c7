// The Emscripten glue that native/Makefile writes to wasm/out.
declare module '*/getdata.cjs' {
  /** Makes `settings` into the running module. What it returns depends on the version of Emscripten. */
  const createModule: (settings: import('./types.js').ModuleSettings) => unknown;
  export default createModule;
}
