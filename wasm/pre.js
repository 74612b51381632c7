// Emscripten puts this at the start of its glue, where it hides the global WebAssembly. The module is compiled once, by
// src/runtime, and instantiated synchronously for each dirfile. Emscripten's own hook for that, instantiateWasm, is
// asynchronous in version 4, whereas every version calls these two standard constructors.
var WebAssembly = {
  __proto__: globalThis.WebAssembly,
  Module: function () {},
  Instance: function (_, imports) {
    return Module['instantiate'](imports);
  },
};
