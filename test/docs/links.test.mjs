// Every relative link in the docs leads to a file that exists, and to a heading that it has.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, textOf } from '../support/files.mjs';
import { ROOT } from '../support/paths.mjs';
import { anchorsOf, linksOf, pagesIn } from './markdown.mjs';

const DOCS = [...pagesIn('docs'), ...pagesIn('docs/manual')];

function brokenLinksIn(page) {
  return linksOf(textOf(page)).filter((link) => {
    if (/^[a-z]+:/.test(link)) return false;
    const [file, anchor] = link.split('#');
    const target = file ? path.resolve(path.dirname(page), file) : page;
    return !fs.existsSync(target) || (anchor !== undefined && !anchorsOf(textOf(target)).includes(anchor));
  });
}

test.each([...pagesIn('.'), ...DOCS])('the links in %s resolve', (page) => {
  expect(brokenLinksIn(path.join(ROOT, page))).toEqual([]);
});

test('the README links to every page', () => {
  expect(linksOf(textOf(ROOT, 'README.md'))).toEqual(expect.arrayContaining(DOCS));
});

test('a missing file and a missing heading are both found', () => {
  const folder = folderWith({
    'a.md': '# One\n[1](#one) [2](#two) [3](b.md#nodes-fs) [4](b.md#one) [5](c.md) `[6](code.md)`\n',
    'b.md': "## Node's `fs`\n```sh\n# one\n```\n",
  });
  expect(brokenLinksIn(path.join(folder, 'a.md'))).toEqual(['#two', 'b.md#one', 'c.md']);
});
