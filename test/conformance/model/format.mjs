// Parses a format as dirfile-format(5) has it, and says where that forbids the text or leaves its meaning open.
// It shares no code with the product, and asks GetData nothing.
import fs from 'node:fs';
import path from 'node:path';
import { parseField } from './fields.mjs';
import { forbid, leaveTo, literalOf, tokensOf } from './tokens.mjs';

/** Each directive's first Version, and its least and greatest number of parameters. */
const DIRECTIVES = {
  ALIAS: [9, 2, 2],
  ENCODING: [6, 1, 2],
  ENDIAN: [5, 1, 2],
  FRAMEOFFSET: [1, 1, 1],
  HIDDEN: [9, 1, 1],
  INCLUDE: [3, 1, 3],
  META: [6, 3, Infinity],
  NAMESPACE: [10, 1, 1],
  PROTECT: [6, 1, 1],
  REFERENCE: [6, 1, 1],
  VERSION: [5, 1, 1],
};
const ENCODINGS = { none: 6, text: 6, gzip: 6, bzip2: 6, lzma: 7, sie: 9, flac: 10 };
const DEEPEST_INCLUDE = 20;

const joined = (...spaces) => spaces.filter(Boolean).join('.');
export const pathIn = (folder, name) => {
  const text = Buffer.from(name, 'latin1').toString();
  if (text.includes('\ufffd')) leaveTo('api', 'a path that is not UTF-8');
  return path.isAbsolute(text) ? text : `${folder}/${text}`;
};

/** What decides the meaning of a name at one line of one fragment. */
export const TOP = { version: 10, isDeclared: false, root: '', space: '', prefix: '', suffix: '' };

/** The name that `code` has in the dirfile as a whole. */
export function fullName(code, { version, root, space, prefix, suffix }) {
  const [parent, ...meta] = code.split('/');
  const tags = version <= 5 ? [parent] : parent.replace(/^\./, '').split('.');
  const name = tags.pop();
  if (name === '' || tags.includes('')) leaveTo('getdata', 'an empty part of a name');
  if (name === 'INDEX' || (name === 'FILEFRAM' && version <= 5)) return ['INDEX', ...meta].join('/');
  const isFromRoot = version > 5 && parent.startsWith('.');
  return [joined(isFromRoot ? root : space, ...tags, prefix + name + suffix), ...meta].join('/');
}

function checkCharacters(name, { version, isDeclared }) {
  if ([...name].some((letter) => letter < ' ' || letter === '/')) forbid('names');
  if (/[&;<>|]/.test(name) && version >= 5) return isDeclared ? forbid('names') : leaveTo('api', 'an old name');
  if (name.includes('.') && version > 5 && version < 10) forbid('names');
}

export class Format {
  /** Fields and aliases, by their full names. */
  entries = new Map();
  /** The rules that the text as a whole depends on. */
  notes = new Set();
  hasHidden = false;
  /** The last /REFERENCE, as a code and its scope. */
  reference;

  constructor(folder) {
    const file = `${folder}/format`;
    if (!fs.existsSync(file)) leaveTo('api', 'there is no dirfile');
    this.#parse(file, { ...TOP }, { byteOrder: 'little', frameOffset: 0, rules: {} }, 0);
  }

  #parse(file, scope, inherited, depth) {
    if (!fs.statSync(file).isFile() || depth > DEEPEST_INCLUDE) leaveTo('api', 'a fragment that cannot be read');
    const fragment = { ...inherited, rules: { ...inherited.rules }, folder: path.dirname(file), depth };
    for (const line of fs.readFileSync(file, 'latin1').split('\n')) {
      const notes = new Set();
      const [first, ...rest] = tokensOf(line, scope.version, notes);
      if (first !== undefined) {
        if (scope.isInDoubt) leaveTo('api', 'a Version that may have risen from an include');
        if (scope.version < 9) notes.add('versions');
        const directive = this.#directiveOf(first, scope);
        const context = { scope, fragment, notes };
        if (directive) this.#obey(directive, rest, context);
        else this.#define(first, context, () => parseField(rest, first, context));
      }
      for (const note of notes) this.notes.add(note);
    }
  }

  #directiveOf(word, { version, isDeclared }) {
    const name = word.replace(/^\//, '');
    if (!Object.hasOwn(DIRECTIVES, name)) return undefined;
    const isKnown = version >= DIRECTIVES[name][0];
    if (word === name) {
      if (!isDeclared || (!isKnown && version < 8)) leaveTo('api', 'a word that some Versions reserve');
      return version < 8 ? name : undefined;
    }
    return name === 'VERSION' || (isKnown && version >= 5) ? name : leaveTo('api', 'a directive of a later Version');
  }

  #obey(directive, words, context) {
    const { scope, fragment, notes } = context;
    const [first, second] = words;
    const [, least, most] = DIRECTIVES[directive];
    if (words.length < least) forbid(directive);
    if (words.length > most) leaveTo('getdata', 'words to spare');
    notes.add(directive);
    const since = (version) => scope.version >= version || leaveTo('api', 'syntax of a later Version');
    const count = () => {
      const value = literalOf(first, scope.version, true, notes);
      return typeof value === 'bigint' && value >= 0 && value < 2 ** 40 ? Number(value) : leaveTo('getdata', 'a count');
    };
    switch (directive) {
      case 'VERSION':
        if (count() > 10) leaveTo('getdata', 'a Version to come');
        return Object.assign(scope, { version: count(), isDeclared: true });
      case 'ENDIAN':
        if (!/^(big|little)$/.test(first) || (second ?? 'arm') !== 'arm') forbid('ENDIAN');
        if (second) since(8);
        fragment.rules.ENDIAN = true;
        return Object.assign(fragment, { byteOrder: first, isArm: Boolean(second) });
      case 'ENCODING':
        if (!Object.hasOwn(ENCODINGS, first) || second !== undefined) leaveTo('api', 'an encoding that is optional');
        since(ENCODINGS[first]);
        return (fragment.encoding = first);
      case 'FRAMEOFFSET':
        fragment.rules.FRAMEOFFSET = true;
        return (fragment.frameOffset = count());
      case 'PROTECT':
        return /^(none|format|data|all)$/.test(first) || forbid('PROTECT');
      case 'REFERENCE':
        return (this.reference = { code: first, scope: { ...scope } });
      case 'NAMESPACE':
        return (scope.space = joined(scope.root, this.#namespace(first, scope, 'NAMESPACE')));
      case 'HIDDEN':
        if (this.entries.get(fullName(first, scope))?.fragment !== fragment) forbid('HIDDEN');
        return (this.hasHidden = true);
      case 'ALIAS':
        return this.#define(first, context, () => ({ kind: 'ALIAS', target: second }));
      case 'META':
        if (first.includes('/') || second.includes('/')) forbid('META');
        return this.#define(`${first}/${second}`, context, () => parseField(words.slice(2), '/', context), 6);
      default:
        if (words.length > 1) since(9);
        return this.#include(words, context);
    }
  }

  #namespace(text, scope, rule) {
    if (text === '') return text;
    if (text.split('.').includes('')) leaveTo('getdata', 'an empty namespace tag');
    if (/[&;<>|/]/.test(text)) forbid(rule);
    checkCharacters(text, scope);
    return text;
  }

  #include([name, before = '', after = ''], { scope, fragment, notes }) {
    const file = pathIn(fragment.folder, name);
    const [, space, prefix] = /^(?:(.*)\.)?([^.]*)$/s.exec(before);
    if (space !== undefined && scope.version < 10) leaveTo('api', 'a namespace before Version 10');
    if (space === '' || after.includes('.')) leaveTo('getdata', 'a dot in an affix');
    if (prefix || after) notes.add('affixes');
    if (!fs.existsSync(file)) forbid('INCLUDE');
    const root = space === undefined ? scope.space : joined(scope.root, this.#namespace(space, scope, 'NAMESPACE'));
    const inner = { ...scope, root, space: root, prefix: scope.prefix + prefix, suffix: after + scope.suffix };
    // A link and ".." are resolved as the system does it, which is not the only way to read the Standard.
    if (fs.realpathSync.native(file) !== path.resolve(file)) leaveTo('getdata', 'an include through a link');
    const known = this.entries.size;
    this.#parse(file, inner, fragment, fragment.depth + 1);
    try {
      checkCharacters(prefix + after, scope);
    } catch (error) {
      // The Standard restricts names, and an affix is part of none until a field gets it.
      if (this.entries.size === known) leaveTo('api', 'an odd affix that no name has');
      throw error;
    }
    if (inner.version > 8 || inner.version === scope.version) return;
    if (!scope.isDeclared) scope.isInDoubt = true;
    else if (scope.version <= 8) scope.version = inner.version;
  }

  #define(written, { scope, fragment, notes }, parse, metaSince = 7) {
    const [own, meta, ...deeper] = written.split('/');
    if (meta !== undefined && scope.version < metaSince) leaveTo('api', 'a metafield of a later Version');
    if (own === '' || meta === '' || deeper.length > 0) forbid('names');
    checkCharacters(own + (meta ?? ''), scope);
    if (meta?.includes('.')) leaveTo('getdata', 'a dot in the name of a metafield');
    if (/.\.[rimaz]$/.test(own) && scope.version > 5) leaveTo('getdata', 'a name that ends like a suffix');
    if (written === 'INDEX') forbid('names');
    if (written.length > ([16, 16, 16, 50, 50][scope.version] ?? Infinity)) leaveTo('api', 'a name that is too long');
    const name = fullName(written, scope);
    if (/^INDEX(\/|$)/.test(name)) leaveTo('getdata', 'a name that stands for INDEX');
    if (meta !== undefined) {
      const parent = this.entries.get(fullName(own, scope));
      if (!parent || parent.kind === 'ALIAS') forbid('META');
      if (parent.fragment !== fragment) leaveTo('api', 'a parent in another fragment');
      notes.add('META');
    }
    const entry = parse();
    if (this.entries.has(name)) leaveTo('api', 'a name that is defined twice');
    if (scope.prefix || scope.suffix) notes.add('affixes');
    if (name.includes('.') && scope.version > 5) notes.add('NAMESPACE');
    if (fragment.depth > 0) notes.add('INCLUDE');
    this.entries.set(name, { ...entry, name, written, scope: { ...scope }, fragment, notes });
  }
}
