// An Emscripten library: declares the imports of native/libc/host.h, and keeps the glue's
// start-up from touching the process.

const hostCalls = [
  'chmod',
  'close',
  'duplicate',
  'exit',
  'fstat',
  'getcwd',
  'getenv',
  'list',
  'mkdir',
  'name_temporary',
  'open',
  'read',
  'read_log',
  'readlink',
  'remove',
  'rename',
  'review_text',
  'seek',
  'stat',
  'sync',
  'syntax_error',
  'time',
  'truncate',
  'write',
];

for (const name of hostCalls) {
  mergeInto(LibraryManager.library, { [`host_${name}`]: `=Module['hostCalls']['${name}']` });
}

mergeInto(LibraryManager.library, {
  // The stock start-up calls the deprecated process.binding, for a table that src/host does not use.
  $NODEFS__postset: "if (typeof requireNodeFS == 'function') requireNodeFS();",
  // The stock ones load node:crypto, which takes longer than the rest of start-up. Emscripten 3.1.6 has the first,
  // and later versions the second.
  $getRandomDevice: function () {
    return () => abort('GetData does not read /dev/urandom');
  },
  $randomFill__deps: [],
  $randomFill: function () {
    abort('GetData does not read /dev/urandom');
  },
});
