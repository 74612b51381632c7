// Written by scripts/write-entries.mjs.
try {
  module.exports = require('../dist/lib/conformance.cjs');
} catch (error) {
  throw require('./not-built.cjs')(error);
}
