// Writes an entry's line, changing as few of the user's tokens as it can. GetData's parser judges the result.
import * as gd from '../../c/index.js';
import { GetDataError } from '../basics/errors.js';
import * as own from '../handle/bindings.js';
import type { Handle } from '../handle/handle.js';
import { type Definition, definitionIn, isSamePart, type Part, splitName } from './definition.js';
import type { FragmentState } from './fragment-states.js';
import { hasQuoting, spellText } from './literals.js';
import { allows, type LineContext, type Role, type Syntax, tokenAt, versionForC } from './spelling.js';

/** A line split into tokens. There is a gap before each token, and one after the last, which holds any comment. */
export interface TokenizedLine {
  gaps: string[];
  tokens: string[];
}

const PLAIN_TOKEN = /[^ \t\r\f\v#]+|#/g;
const QUOTED_TOKEN = /(?:[^ \t\r\f\v#"\\]+|\\.|"(?:[^"\\]+|\\.)*"|["\\])+|#/gs;
const OLD_TYPE_WORDS: Record<string, string> = {
  UINT8: 'c',
  UINT16: 'u',
  INT16: 's',
  UINT32: 'U',
  INT32: 'S',
  FLOAT32: 'f',
  FLOAT64: 'd',
};

/** Finds where the tokens lie. What they mean is GetData's business. */
export function splitLine(line: string, { version }: Syntax): TokenizedLine {
  const pieces: TokenizedLine = { gaps: [], tokens: [] };
  let end = 0;
  for (const { 0: token, index } of line.matchAll(hasQuoting(version) ? QUOTED_TOKEN : PLAIN_TOKEN)) {
    if (token === '#') break;
    pieces.gaps.push(line.slice(end, index));
    pieces.tokens.push(token);
    end = index + token.length;
  }
  pieces.gaps.push(line.slice(end));
  return pieces;
}

/** The line with other tokens, and its own spacing and comment. */
export function joinLine({ gaps }: TokenizedLine, tokens: readonly string[]): string {
  const last = gaps.length - 1;
  const gapBefore = (at: number): string => {
    if (at < last) return gaps[at];
    return at === 0 ? '' : ' ';
  };
  return tokens.map((token, at) => gapBefore(at) + token).join('') + gaps[last];
}

/** Spells names and values as tokens for one line's context. A result is `undefined` if the context cannot express it. */
export class Speller {
  constructor(
    private readonly handle: Handle,
    private readonly state: FragmentState,
    readonly context: LineContext,
  ) {}

  code(role: Role, code: string, after = ''): string | undefined {
    const token = tokenAt(this.handle, this.state, this.context, role, code);
    return token && spellText(token + after, this.context.version);
  }

  part(part: Part): string | undefined {
    if ('word' in part) return allows(this.context, 5) ? part.word : (OLD_TYPE_WORDS[part.word] ?? part.word);
    if ('text' in part) return spellText(part.text, this.context.version);
    if (typeof part.index === 'number') return this.code('code', part.code, `<${part.index}>`);
    const token = this.code('code', part.code);
    const passesForNumber = part.index === null && /^([-+]?(\.?\d|inf|nan)|;)/i.test(token ?? '');
    return passesForNumber ? this.code('code', part.code, '<0>') : token;
  }

  /** The tokens before the parts. With `meta`, a metafield is written as a /META directive that starts with that word. */
  head({ name, type }: Definition, meta = this.context.version === 6 ? '/META' : undefined): (string | undefined)[] {
    const { parent, own: child } = splitName(name);
    if (type === 'ALIAS') return ['/ALIAS', this.code('name', name)];
    if (meta && parent !== undefined)
      return [meta, this.code('name', parent), spellText(child, this.context.version), type];
    const token = this.code('name', name);
    // A RAW field's token also names its file, which a leading dot would hide.
    return [type === 'RAW' && token?.startsWith('.') ? undefined : token, type];
  }
}

const termCount = ({ parts }: Definition): string => String(parts.length / 3);

function complete(pieces: TokenizedLine, tokens: (string | undefined)[]): string | undefined {
  return tokens.includes(undefined) ? undefined : joinLine(pieces, tokens as string[]);
}

/** Spells every token anew, with the spacing and comment of `old`. */
export function freshLine(
  speller: Speller,
  meant: Definition,
  old: TokenizedLine = { gaps: [''], tokens: [] },
): string | undefined {
  const count = meant.type === 'LINCOM' ? [termCount(meant)] : [];
  return complete(old, [...speller.head(meant), ...count, ...meant.parts.map((part) => speller.part(part))]);
}

/** Keeps each token of `old` whose meaning is to stay. */
export function patchedLine(
  speller: Speller,
  was: Definition,
  meant: Definition,
  old: TokenizedLine,
): string | undefined {
  const isMeta = /^\/?META$/.test(old.tokens[0]) && was.name.includes('/');
  const head = old.tokens.slice(0, isMeta ? 4 : 2);
  const given: (string | undefined)[] = old.tokens.slice(head.length);
  const count = was.type === 'LINCOM' && /^\+?\d+$/.test(given[0] as string) ? given.splice(0, 1) : [];
  const isAsLong = was.parts.length === meant.parts.length;
  const keeps = (at: number): boolean => isSamePart(was.parts[at], meant.parts[at]);

  const parts = meant.parts.map((part, at) => (keeps(at) && given[at]) || speller.part(part));
  // A last token that was left to its default stays so.
  if (isAsLong && given.length < parts.length && keeps(parts.length - 1)) parts.pop();
  return complete(old, [
    ...(was.name === meant.name ? head : speller.head(meant, isMeta ? head[0] : '')),
    ...count.map((token) => (isAsLong ? token : termCount(meant))),
    ...parts,
    ...(isAsLong ? given.slice(was.parts.length) : []),
  ]);
}

/** What GetData's parser makes of a line in a context: a definition, or an error. */
export function tryLine(handle: Handle, context: LineContext, line: string): Definition | GetDataError {
  try {
    const found = handle.run((D) =>
      own.gdw_try_line(D, context.fragment, versionForC(context), context.namespace, line),
    );
    return found.all().map(definitionIn)[0] ?? new GetDataError(gd.GD_E_FORMAT, 'The line defines no field');
  } catch (error) {
    if (!(error instanceof GetDataError)) throw error;
    // The line is in no file yet, so take the file and line number out of the message.
    const file = `${gd.gd_fragmentname(handle.D, context.fragment)}`;
    return new GetDataError(error.status, error.message.replace(file, '\0').replace(/( on line)? 0 of \0/, ''));
  }
}
