import { expect, test } from 'vitest';
import { allChanges, nameOf } from './changes.mjs';
import { EXCUSES, parseExcuses } from './excuses.mjs';
import { FILES, sourceOf } from './scratch.mjs';

test('a reason holds for the changes that are listed below it', () => {
  const text =
    '# A comment.\n\nOne.\n  a.c:1:2 index, a.c:3:4 constant\n  b.c:5:6 operator\n\nTwo.\n  c.c:7:8 statement\n';
  expect([...parseExcuses(text)]).toEqual([
    ['a.c:1:2 index', 'One.'],
    ['a.c:3:4 constant', 'One.'],
    ['b.c:5:6 operator', 'One.'],
    ['c.c:7:8 statement', 'Two.'],
  ]);
});

test('each excuse names a change that can be made to the pinned sources', () => {
  const everyLine = { has: (line) => line > 1 };
  const names = new Set(FILES.flatMap((file) => [...allChanges(file, sourceOf(file), everyLine)].map(nameOf)));
  expect(EXCUSES.size).toBeGreaterThan(0);
  expect([...EXCUSES.keys()].filter((name) => !names.has(name))).toEqual([]);
});
