// A package manager whose install scripts are off installs a checkout or a git URL without building it, and says little
// or nothing. The files of this folder are committed so that the first import can say it.
const fs = require('node:fs');
const path = require('node:path');

const ROOT = path.dirname(__dirname);

/** @type {() => string} */
const advice = () =>
  fs.existsSync(path.join(ROOT, 'build.sh'))
    ? `To build it, run this in ${ROOT}:\n  npm run build`
    : 'Install it again with its "prepare" script allowed. Or clone it, run this in the clone, and install the ' +
      'tarball that results, which needs no scripts:\n  npm run build && npm pack';

/** The error to throw for a failure to load dist/. @type {(cause: Error) => Error} */
module.exports = (cause) => {
  if (fs.existsSync(path.join(ROOT, 'dist/lib'))) return cause;
  const message = `getdata-wasm has not been built. It was installed from source with install scripts turned off, or its build failed.\n${advice()}`;
  return Object.assign(new Error(message), { code: 'GETDATA_NOT_BUILT' });
};
