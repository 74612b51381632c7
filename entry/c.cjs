// Written by scripts/write-entries.mjs.
try {
  module.exports = require('../dist/lib/c.cjs');
} catch (error) {
  throw require('./not-built.cjs')(error);
}
