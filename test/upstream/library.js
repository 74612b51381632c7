// An Emscripten library: declares the imports of gd_config.h in this folder.
for (const name of ['chdir', 'set_mode', 'sleep', 'symlink', 'system']) {
  LibraryManager.library[`host_${name}`] = `=Module['hostCalls']['${name}']`;
}
