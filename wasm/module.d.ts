// The Emscripten glue that native/Makefile writes to wasm/out.
declare module '*/getdata.cjs' {
  const createModule: (settings: import('./types.js').ModuleSettings) => import('./types.js').GetDataModule;
  export default createModule;
}
