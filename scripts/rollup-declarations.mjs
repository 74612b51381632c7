// Finishes the type declarations, so that editors and the API reference show them well.
import { readFileSync } from 'node:fs';

/**
 * A binding in src/c is a constant with a function type. Editors and TypeDoc show the doc comments of its parameters
 * only if it is declared as a function, so this rewrites each one as that.
 * @type {import('rollup').Plugin}
 */
export const bindingsAsFunctions = {
  name: 'bindings-as-functions',
  renderChunk: (code) => code.replace(/^declare const (gd_\w+): (\(.*?\)) => /gm, 'declare function $1$2: '),
};

/**
 * The doc comment at the top of an entry point's source, which bundling would drop, with the name that users import.
 * @type {(chunk: import('rollup').RenderedChunk) => string}
 */
export function moduleComment({ isEntry, name, facadeModuleId }) {
  if (!isEntry) return '';
  const [, description] = /^\/\*\*\s*(?:\* )?(.*?)\s*\*\//s.exec(readFileSync(facadeModuleId, 'utf8'));
  return `/**\n * ${description}\n * @module ${name === 'index' ? 'getdata-wasm' : `getdata-wasm/${name}`}\n */`;
}
