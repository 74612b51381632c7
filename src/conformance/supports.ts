// What an adapter declares in its greeting.
import { type Feature, type Kind, KNOWN } from './features.js';

/** Whatever is left out is supported in full. */
export interface Supports {
  write?: boolean;
  /** Where an error is due, any code will do. */
  anyErrorCode?: boolean;
  calls?: string[];
  fieldTypes?: string[];
  dataTypes?: string[];
  directives?: string[];
  encodings?: string[];
  /** Representation suffixes, without their dot. */
  suffixes?: string[];
  /** Standards Versions. */
  versions?: number[];
}

const SWITCHES = ['write', 'anyErrorCode'];

/** Requests that every adapter answers, and names in getdata.h that no case calls. */
const HARMLESS_CALLS = /^(hello|reset|gd_free_entry_strings|gd_alloc_funcs)$/;

function problemWith(member: string, value: unknown): string | undefined {
  if (SWITCHES.includes(member)) return typeof value === 'boolean' ? undefined : 'must be true or false';
  if (!Object.hasOwn(KNOWN, member)) return `is unknown; there are ${[...SWITCHES, ...Object.keys(KNOWN)].join(', ')}`;
  if (!Array.isArray(value)) return 'must be a list of names';
  const known = KNOWN[member as Kind];
  const stranger: unknown = value.find(
    (name) => !known.has(String(name)) && !(member === 'calls' && HARMLESS_CALLS.test(name)),
  );
  if (stranger === undefined) return undefined;
  const choice = member === 'calls' ? 'the functions of getdata-wasm/c' : [...known.keys()].join(', ');
  return `holds the unknown name ${JSON.stringify(stranger)}; it takes ${choice}`;
}

/** A misspelt name would quietly skip the cases that it was meant to admit. */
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
