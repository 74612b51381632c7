// What an editor shows of the built types: the names of parameters, doc comments, and examples that run.
import fs from 'node:fs';
import path from 'node:path';
import * as gd from 'getdata-wasm/c';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { folderWith, namesIn, textOf } from '../support/files.mjs';
import { ROOT } from '../support/paths.mjs';
import { runScript } from '../support/processes.mjs';

const LIBRARY = path.join(ROOT, 'dist/lib');
const DECLARATIONS = textOf(LIBRARY, 'c.d.cts');
/** What TypeScript calls a parameter that has no name of its own: values_0, args_1, __0. */
const GENERATED_NAME = /\b\w*_\d+(?=\??:)/g;
const LIFECYCLE = ['gd_desync', 'gd_flush', 'gd_sync', 'gd_raw_close', 'gd_close', 'gd_discard'];

/** Gives a function that shows what hovering over the end of one of `expressions` does. */
function editorWith(imports, expressions) {
  const text = `${imports}\n${expressions.map((expression) => `${expression};\n`).join('')}`;
  const file = path.join(folderWith({ 'user.cts': text }), 'user.cts');
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => ({ strict: true, module: ts.ModuleKind.NodeNext, types: [] }),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => [file],
    getScriptVersion: () => '',
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(fs.readFileSync(name, 'utf8')),
  });
  return (expression) => {
    const info = service.getQuickInfoAtPosition(file, text.indexOf(`\n${expression};`) + expression.length);
    const [signature, doc] = [info.displayParts, info.documentation].map(ts.displayPartsToString);
    const tags = (info.tags ?? []).map((tag) => ({ name: tag.name, text: ts.displayPartsToString(tag.text) }));
    return { signature, doc, tags };
  };
}

test('no parameter in the built types has a generated name', () => {
  expect('f(values_0: string, args_1?: number, in_field1: string)'.match(GENERATED_NAME)).toHaveLength(2);
  const files = namesIn(LIBRARY).filter((name) => name.endsWith('.d.cts'));
  expect(files).toContain('c.d.cts');
  expect(files.flatMap((name) => textOf(LIBRARY, name).match(GENERATED_NAME) ?? [])).toEqual([]);
});

test('an editor shows every binding as a function, with its names and its doc comment', () => {
  const names = Object.keys(gd).filter((name) => name.startsWith('gd_'));
  const hover = editorWith(
    `import * as gd from '${LIBRARY}/c.cjs';`,
    names.map((name) => `gd.${name}`),
  );
  expect(hover('gd.gd_desync').signature).toMatch(
    /gd_desync\(dirfile: (gd\.)?DIRFILE, flags: number\): 0 \| 1 \| (gd\.)?DesyncError/,
  );
  for (const name of names) {
    const { signature, doc, tags } = hover(`gd.${name}`);
    expect(signature, name).toMatch(new RegExp(`function (gd\\.)?${name}[(<]`));
    expect(doc, name).not.toBe('');
    for (const { text } of tags.filter((tag) => tag.name === 'param'))
      expect(signature, name).toMatch(new RegExp(`[( ]${text.split(' ')[0]}\\??:`));
  }
});

test('an editor shows the docs and parameter names of the plain Dirfile on the methods derived from it', () => {
  const methods = ['rename', 'write', 'appendFrames', 'sync', 'desync'];
  const hover = editorWith(
    `declare const plain: import('${LIBRARY}/index.cjs').Dirfile;
     declare const promised: import('${LIBRARY}/promises.cjs').Dirfile;`,
    methods.flatMap((name) => [`plain.${name}`, `promised.${name}`]),
  );
  expect(hover('promised.rename').signature).toContain('rename(field: string, newName: string): Promise<void>');
  for (const name of methods) {
    expect(hover(`plain.${name}`).doc, name).not.toBe('');
    expect(hover(`promised.${name}`).doc, name).toContain(hover(`plain.${name}`).doc);
  }
});

test.each(LIFECYCLE)('the example of %s runs, and leaves no error', (name) => {
  const before = DECLARATIONS.slice(0, DECLARATIONS.indexOf(`declare function ${name}(`));
  const comment = before.slice(before.lastIndexOf('/**')).replace(/^ \* ?/gm, '');
  const [, example] = /@example\n```js\n(.*?)```/s.exec(comment);
  expect(example).toContain(`gd.${name}(dirfile`);

  const isClosing = name === 'gd_close' || name === 'gd_discard';
  const source = `const dirfile = gd.gd_open(args[0], gd.GD_RDWR);
    ${example}
    ${isClosing ? '' : 'process.exitCode = -gd.gd_error(dirfile) || -gd.gd_close(dirfile);'}`;
  const folder = folderWith({ format: 'counts RAW INT16 1\n', counts: Int16Array.of(4, 5) });
  expect(runScript(source, [folder])).toMatchObject({ status: 0, stderr: '' });
});
