// The package's own files. The build for bundlers replaces this file with one that embeds them: see scripts/rollup-assets.mjs.
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The relative path is the same from src/host and from dist/lib. */
export const packagePath = (name: string): string => fileURLToPath(new URL(`../../${name}`, import.meta.url));

export const moduleBytes = (): Uint8Array<ArrayBuffer> => fs.readFileSync(packagePath('wasm/out/getdata.wasm'));

/** The names and texts of the case files, if they are embedded rather than on disk. */
export const embeddedCaseFiles = (): [file: string, text: string][] | undefined => undefined;

/** A file or the text of a script, and the module if the worker cannot read that. */
export function workerProgram(): { source: string; isText: boolean; moduleBytes?: Uint8Array } {
  return { source: packagePath('dist/lib/worker.cjs'), isText: false };
}
