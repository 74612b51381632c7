// The build's checks of our own C, tried on small programs that are made to fail them.
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith } from '../support/files.mjs';
import { ROOT } from '../support/paths.mjs';
import { run, succeed } from '../support/processes.mjs';

const [EMCC, EMNM] = ['emcc', 'emnm'].map((name) => path.join(ROOT, 'build/tools', name));

function check(script, args, cwd) {
  const { status, stderr } = run(process.execPath, [path.join(ROOT, 'scripts', script), ...args], { cwd });
  return { status, problems: stderr.split('\n').filter(Boolean) };
}

describe('the check of the hooks', () => {
  const HEADER = '#define get_line gdw_hook_get_line\n';
  const calling = (name, body) => `int ${name}(void);\nint parse(void) { return ${body}; }\n`;
  const GOOD = calling('get_line', 'get_line() + get_line()');

  function checkHooks({ source = GOOD, header = HEADER, list = 'gdw_hook_get_line parse:2\n' }) {
    const cwd = folderWith({ 'parse.c': source, 'hooks.h': header, 'hooks.txt': `# A comment\n${list}` });
    succeed(EMCC, ['-include', 'hooks.h', '-S', '-emit-llvm', 'parse.c', '-o', 'parse.ll'], { cwd });
    return check('check-hooks.mjs', ['hooks.txt', 'hooks.h', 'parse.ll'], cwd);
  }

  test('passes when every listed call is redirected', () => {
    expect(checkHooks({})).toEqual({ status: 0, problems: [] });
  });

  const miscount = (unit, found, listed) =>
    `gdw_hook_get_line in ${unit}.c: the compiler emitted ${found} calls, but hooks.txt lists ${listed}`;

  test.each([
    [
      'the function is renamed',
      { source: calling('next_line', 'next_line() + next_line()') },
      [miscount('parse', 0, 2)],
    ],
    ['it is declared but not called', { source: calling('get_line', '0') }, [miscount('parse', 0, 2)]],
    ['one call is gone', { source: calling('get_line', 'get_line()') }, [miscount('parse', 1, 2)]],
    [
      'the calls have moved to another unit',
      { list: 'gdw_hook_get_line common:2\n' },
      [miscount('common', 0, 2), miscount('parse', 2, 0)],
    ],
    [
      'a new hook is not listed',
      { header: `${HEADER}#define other gdw_hook_other\n` },
      ['gdw_hook_other is in hooks.h, but hooks.txt lists no unit that calls it'],
    ],
  ])('fails when %s', (_, change, problems) => {
    expect(checkHooks(change)).toEqual({ status: 1, problems });
  });
});

describe('the check for circles', () => {
  function checkCycles(lastSource) {
    const cwd = folderWith({
      'a.c': 'int flag; int b(void), c(void); int a(void) { return b() + c(); }',
      'b.c': 'int c(void); int b(void) { return c(); }',
      'c.c': lastSource,
    });
    succeed(EMCC, ['-flto', '-c', 'a.c', 'b.c', 'c.c'], { cwd });
    return check('check-cycles.mjs', [EMNM, 'a.o', 'b.o', 'c.o'], cwd);
  }

  test('passes when two files use a third, and that uses only a library', () => {
    expect(checkCycles('int rand(void); int c(void) { return rand(); }')).toEqual({ status: 0, problems: [] });
  });

  test.each([
    ['a call', 'int a(void); int c(void) { return a(); }', 'a'],
    ['a pointer to a function', 'int a(void); int (*p)(void) = a; int c(void) { return p(); }', 'a'],
    ['a variable', 'extern int flag; int c(void) { return flag; }', 'flag'],
  ])('fails on a circle that is closed by %s', (_, source, symbol) => {
    expect(checkCycles(source)).toEqual({
      status: 1,
      problems: [
        'These files depend on each other in a circle:',
        '  a.o uses b of b.o',
        '  b.o uses c of c.o',
        `  c.o uses ${symbol} of a.o`,
      ],
    });
  });
});
