// ESLint rules for the direction of imports in src/. The usual plugins pass over imports of types,
// which tie two files together just as firmly.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const SOURCE = fileURLToPath(new URL('../src', import.meta.url));

/** From the top. A folder may import itself and the layers below, but not the other folders of its own layer. */
const LAYERS = [
  ['cli/'],
  ['viewer/server/', 'viewer/page/'],
  ['viewer/common/'],
  ['tools/', 'text/'],
  ['conformance/', 'promises/'],
  ['dirfile/index.ts'],
  ['dirfile/dirfile.ts'],
  ['dirfile/tables/', 'dirfile/follow/'],
  ['dirfile/editing/'],
  ['dirfile/lifecycle/'],
  ['dirfile/samples/'],
  ['dirfile/session/'],
  ['dirfile/format/'],
  ['dirfile/handle/'],
  ['dirfile/storage/'],
  ['dirfile/basics/'],
  ['c/'],
  ['runtime/'],
  ['host/'],
];

/** @type {(file: string) => string} */
const nameOf = (file) => path.relative(SOURCE, file).replaceAll(path.sep, '/');
/** @type {(file: string) => string | undefined} */
const folderOf = (file) => LAYERS.flat().find((folder) => nameOf(file).startsWith(folder));
/** @type {(folder: string) => number} */
const depthOf = (folder) => LAYERS.findIndex((layer) => layer.includes(folder));

/** @type {(file: string, text: string) => { target: string, at: number }[]} */
function importsIn(file, text) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({ target: path.resolve(file, '..', fileName.replace(/\.js$/, '.ts')), at: pos }))
    .filter(({ target }) => target.startsWith(SOURCE) && fs.existsSync(target));
}

/** @type {(from: string, to: string, seen: Set<string>) => string[] | undefined} */
function routeBetween(from, to, seen) {
  if (from === to) return [to];
  // A circle through another folder has an import that points up.
  if (seen.has(from) || folderOf(from) !== folderOf(to)) return undefined;
  seen.add(from);
  for (const { target } of importsIn(from, fs.readFileSync(from, 'utf8'))) {
    const route = routeBetween(target, to, seen);
    if (route) return [from, ...route];
  }
  return undefined;
}

/** @type {(problemWith: (file: string, target: string) => string | undefined) => import('eslint').Rule.RuleModule} */
const ruleFor = (problemWith) => ({
  create: ({ filename, sourceCode, report }) => ({
    Program() {
      for (const { target, at } of importsIn(filename, sourceCode.text)) {
        const message = problemWith(filename, target);
        if (message) report({ loc: sourceCode.getLocFromIndex(at), message });
      }
    },
  }),
});

export default {
  rules: {
    'point-down': ruleFor((file, target) => {
      const [own, other] = [folderOf(file), folderOf(target)];
      if (!own) return `${nameOf(file)} lies in no layer of docs/architecture.md`;
      return own === other || depthOf(other) > depthOf(own) ? undefined : `${own} may not import ${nameOf(target)}`;
    }),
    'no-circle': ruleFor((file, target) => {
      const route = routeBetween(target, file, new Set());
      return route && `This import closes a circle: ${[file, ...route].map(nameOf).join(' > ')}`;
    }),
  },
};
