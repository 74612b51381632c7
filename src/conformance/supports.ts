// What an adapter declares in its greeting.
import { type Feature, type FeatureKind, KNOWN } from './features.js';

/** What an implementation can do, as its adapter declares it. A member that is left out means full support. */
export interface Supports {
  /** `false` for an implementation that only reads. */
  write?: boolean;
  /** `true` if its error codes are not GetData's. Where an error is expected, any code but 0 then passes. */
  anyErrorCode?: boolean;
  /** The functions that it has, such as `gd_getdata`. */
  calls?: string[];
  /** The kinds of field that it has, named as in a format file, such as `LINCOM`. */
  fieldTypes?: string[];
  /** The data types that it can store and return, such as `FLOAT32`. */
  dataTypes?: string[];
  /** The directives that it understands, without their slash, such as `INCLUDE`. */
  directives?: string[];
  /** The encodings that it has, named as in a format file, such as `none` and `gzip`. */
  encodings?: string[];
  /** The representation suffixes that it understands, without their dot: any of `r`, `i`, `m`, `a` and `z`. */
  suffixes?: string[];
  /** The flags that its `gd_open` takes, such as `GD_PEDANTIC`. `GD_RDONLY` is taken for granted. */
  openFlags?: string[];
  /** The Standards Versions that it parses. Syntax that is newer than the highest of them counts as unsupported too. */
  versions?: number[];
}

const SWITCHES = ['write', 'anyErrorCode'];

/** Names that an adapter may list in `calls`, although listing them selects no case. */
const HARMLESS_CALLS = /^(hello|reset|gd_free_entry_strings|gd_alloc_funcs)$/;

function problemWith(member: string, value: unknown): string | undefined {
  if (SWITCHES.includes(member)) return typeof value === 'boolean' ? undefined : 'must be true or false';
  if (!Object.hasOwn(KNOWN, member)) return `is unknown; there are ${[...SWITCHES, ...Object.keys(KNOWN)].join(', ')}`;
  if (!Array.isArray(value)) return 'must be a list of names';
  const known = KNOWN[member as FeatureKind];
  const unknownName: unknown = value.find(
    (name) => !known.has(String(name)) && !(member === 'calls' && HARMLESS_CALLS.test(name)),
  );
  if (unknownName === undefined) return undefined;
  const choice = member === 'calls' ? 'the functions of getdata-wasm/c' : [...known.keys()].join(', ');
  return `holds the unknown name ${JSON.stringify(unknownName)}; it takes ${choice}`;
}

/**
 * Describes the first mistake in a declaration. Unchecked, a misspelt name would silently skip that feature's cases.
 */
export function mistakeIn(supports: object): string | undefined {
  for (const [member, value] of Object.entries(supports)) {
    const problem = value === undefined ? undefined : problemWith(member, value);
    if (problem) return `"supports.${member}" ${problem}`;
  }
  return undefined;
}

export function lacks(supports: Supports, { kind, name }: Feature): boolean {
  const { [kind]: declared, versions } = supports;
  if (declared && !declared.some((other) => String(other) === name)) return true;
  return versions !== undefined && Math.max(0, ...versions) < (KNOWN[kind].get(name) ?? 0);
}
