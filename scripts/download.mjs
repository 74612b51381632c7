// Downloads a file, on a system that has no curl.
// Usage: download.mjs URL FILE
import { writeFileSync } from 'node:fs';

const [url, file] = process.argv.slice(2);

try {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  writeFileSync(file, Buffer.from(await response.arrayBuffer()));
} catch (error) {
  console.error(`${url}: ${error.cause?.message || error.message}`);
  process.exitCode = 1;
}
