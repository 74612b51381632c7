#!/usr/bin/env node
try {
  require('../dist/lib/cli.cjs');
} catch (cause) {
  const error = require('./not-built.cjs')(cause);
  if (error === cause) throw cause;
  console.error(error.message);
  process.exitCode = 1;
}
