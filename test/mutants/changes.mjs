// Mechanical one-line changes to C source.

const SWAPS = {
  comparison: { '==': '!=', '!=': '==', '<': '<=', '<=': '<', '>': '>=', '>=': '>' },
  operator: {
    '+': '-',
    '-': '+',
    '*': '/',
    '/': '*',
    '%': '/',
    '&&': '||',
    '||': '&&',
    '&': '|',
    '|': '&',
    '<<': '>>',
    '>>': '<<',
    '+=': '-=',
    '-=': '+=',
    '|=': '&=',
    '&=': '|=',
    '*=': '/=',
    '/=': '*=',
  },
};

const blanked = (text) => text.replace(/[^\n]/g, ' ');

/** The same text, with comments and the insides of quotes made blank. */
const codeOf = (source) => source.replace(/\/\*[^]*?\*\/|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/g, blanked);

function* changesTo(code, previous) {
  // GetData sets binary operators between spaces, and no others.
  for (const { 1: operator, index } of code.matchAll(/(?<=[\w)\] ] )([-+*/%&|<>=!]{1,2})(?= |$)/g)) {
    for (const [kind, swaps] of Object.entries(SWAPS))
      if (operator in swaps) yield { kind, from: index, to: index + operator.length, text: swaps[operator] };
  }
  for (const { 0: digits, index } of code.matchAll(/(?<![\w.[])\d+(?![\w.])/g))
    yield { kind: 'constant', from: index, to: index + digits.length, text: String(Number(digits) + 1) };
  for (const { 1: inside, index } of code.matchAll(/\[(\w+)\]/g))
    yield {
      kind: 'index',
      from: index + 1,
      to: index + 1 + inside.length,
      text: /^[1-9]/.test(inside) ? String(inside - 1) : `${inside} + 1`,
    };

  const statement = /^ *((?:[\w*([][^ ]* [-+|&*/]?= .*|\w+\(.*\)|[^ ]+(?:\+\+|--)|break|continue));/.exec(code);
  const startsHere = /([;{}):]|else)[ \\]*$|^\s*$/.test(previous);
  if (statement && startsHere && !/^ *(return|for|if|while|dreturn|dtrace)/.test(code))
    yield {
      kind: 'statement',
      from: statement[0].length - statement[1].length - 1,
      to: statement[0].length - 1,
      text: '',
    };
}

/** Every change to the lines that `compiled` has, and to the bodies of the file's own macros. */
export function* allChanges(file, source, compiled) {
  const [lines, code] = [source.split('\n'), codeOf(source).split('\n')];
  let isInMacro = false;
  for (const [at, line] of lines.entries()) {
    if (isInMacro || compiled.has(at + 1)) {
      for (const { kind, from, to, text } of changesTo(code[at], code[at - 1]))
        yield {
          file,
          line: at + 1,
          kind,
          column: from + 1,
          before: line,
          after: line.slice(0, from) + text + line.slice(to),
        };
    }
    isInMacro = (isInMacro || /^# *define \w+\(/.test(line)) && line.endsWith('\\');
  }
}

export const nameOf = ({ file, line, column, kind }) => `${file}:${line}:${column} ${kind}`;

export const applied = (source, { line, after }) =>
  source
    .split('\n')
    .with(line - 1, after)
    .join('\n');
