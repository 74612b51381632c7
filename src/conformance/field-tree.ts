// Describes a field of a user's dirfile, with all that it is made from, as the reference reports it.
import fs from 'node:fs';
import * as gd from '../c/constants.js';
import { type Feature, featuresOf } from './features.js';
import { formatValue } from './notation.js';
import { type Answer, tagged, Unsupported, type Value } from './protocol.js';
import { typeNameOf } from './samples.js';

/** GetData itself cannot read the field, so there is nothing to compare with. */
export class ReferenceReadError extends Unsupported {
  constructor(message: Value | undefined) {
    super(`the reference cannot read it: ${formatValue(message)}`);
  }
}

export type AskReference = (call: string, ...args: Value[]) => Promise<Answer>;

export interface FieldTree {
  code: Value;
  /** Its `gd_entry_t`. */
  entry: Record<string, Value>;
  /** The type in which it is read. */
  type: number;
  rate: number;
  start: number;
  /** The sample after its last. It is infinite for a field made from INDEX alone. */
  end: number;
  /** The shift of a PHASE field, and otherwise 0. */
  shift: number;
  /** Its vector inputs. */
  inputs: FieldTree[];
  /** The length of the array of an INDIR or SINDIR field. */
  arrayLength?: number;
  /** The path of the table of a LINTERP field. */
  table?: string;
  /** Whether it is, or is made from, a single-precision scalar that GetData holds with more digits than a single has. */
  mayBeRounded: boolean;
  /** What an implementation needs to read it, apart from the type in which it is read. */
  features: Feature[];
}

const nameOf = (value: Value, pattern: RegExp): string | undefined =>
  Object.entries(gd).flatMap(([name, known]) => (known === value && pattern.exec(name)?.[1]) || [])[0];

const featuresNamed = (kind: Feature['kind'], ...names: (string | false | undefined)[]): Feature[] =>
  names.flatMap((name) => (name ? [{ kind, name }] : []));

export const isSingleScalar = ({ const_type: type }: Record<string, Value>): boolean =>
  type === gd.GD_FLOAT32 || type === gd.GD_COMPLEX64;

export class FieldTrees {
  private readonly known = new Map<string, FieldTree>();
  private readonly versions = new Map<Value, Feature[]>();

  constructor(private readonly ask: AskReference) {}

  async of(code: Value): Promise<FieldTree> {
    const key = JSON.stringify(code);
    if (!this.known.has(key)) this.known.set(key, await this.describe(code));
    return this.known.get(key) as FieldTree;
  }

  private async learn<T = number>(call: string, ...args: Value[]): Promise<T> {
    const { result, error, message } = await this.ask(call, ...args);
    if (error) throw new ReferenceReadError(message);
    return result as T;
  }

  private async describe(code: Value): Promise<FieldTree> {
    // This fails for a circle of fields, before they are followed.
    const type = await this.learn('gd_native_type', code);
    const [, stem, suffix] = (typeof code === 'string' && /^(.+)\.([rimaz])$/.exec(code)) || [];
    const hasSuffix = stem !== undefined && !(await this.ask('gd_entry_type', stem)).error;
    const name = hasSuffix ? stem : code;
    const entry = await this.learn<Record<string, Value>>('gd_entry', name);
    const kind = nameOf(entry.field_type, /^GD_(\w+)_ENTRY$/) as string;
    const codes = (entry.in_fields ?? []) as Value[];
    const isIndirect = kind.endsWith('INDIR');
    const [inputs, scalars]: FieldTree[][] = [[], []];
    for (const [at, input] of codes.entries()) (isIndirect && at > 0 ? scalars : inputs).push(await this.of(input));
    for (const scalar of (entry.scalar ?? []) as Value[]) if (scalar !== null) scalars.push(await this.of(scalar));
    const features = [
      ...featuresNamed('fieldTypes', kind !== 'INDEX' && kind),
      ...featuresNamed('suffixes', hasSuffix && suffix !== 'z' && suffix),
      ...(kind === 'INDEX' ? [] : await this.placeFeatures(name, entry)),
      ...[...inputs, ...scalars].flatMap((part) => part.features),
    ];
    const mayBeRounded = isSingleScalar(entry)
      ? await this.hasExtraDigits(name)
      : [...inputs, ...scalars].some((part) => part.mayBeRounded);
    const extent = { rate: 1, start: 0, end: 0, shift: 0 };
    const tree = { code, entry, type, ...extent, inputs, mayBeRounded, features: distinct(features) };
    if (/CONST|ARRAY|STRING/.test(kind)) return tree;
    const end = await this.ask('gd_eof', name);
    if (end.error && end.error !== gd.GD_E_BAD_FIELD_TYPE) throw new ReferenceReadError(end.message);
    return {
      ...tree,
      rate: await this.learn('gd_spf', name),
      start: await this.learn('gd_bof', name),
      end: end.error ? Infinity : (end.result as number),
      shift: kind === 'PHASE' ? Number(entry.shift) : 0,
      arrayLength: isIndirect ? await this.learn('gd_array_len', scalars[0].entry.field) : undefined,
      table: kind === 'LINTERP' ? await this.learn<string>('gd_linterp_tablename', name) : undefined,
    };
  }

  private async hasExtraDigits(scalar: Value): Promise<boolean> {
    const values = await this.learn<Value>('gd_get_carray', scalar, gd.GD_COMPLEX128);
    const parts = new Float64Array(Uint8Array.from(Buffer.from(tagged(values, 'bytes') ?? '', 'hex')).buffer);
    return parts.some((part) => !Object.is(Math.fround(part), part));
  }

  /** The features that follow from how a field is named, where it is defined, and how it is stored. */
  private async placeFeatures(name: Value, entry: Record<string, Value>): Promise<Feature[]> {
    const { fragment_index: fragment, field } = entry;
    const isAlias = !(await this.ask('gd_alias_target', name)).error;
    const own = JSON.stringify(field);
    const features = [
      ...featuresNamed('directives', isAlias && 'ALIAS', own.includes('/') && 'META', own.includes('.') && 'NAMESPACE'),
      ...featuresNamed('directives', fragment !== 0 && 'INCLUDE'),
      ...(await this.versionsOf(fragment)),
    ];
    if (entry.field_type !== gd.GD_RAW_ENTRY) return features;
    const encoding = nameOf(await this.learn('gd_encoding', fragment), /^GD_(\w+)_ENCODED$/)?.toLowerCase();
    const isSwapped = (await this.learn('gd_endianness', fragment)) & (gd.GD_BIG_ENDIAN | gd.GD_ARM_ENDIAN);
    const isOffset = await this.learn('gd_frameoffset', fragment);
    return [
      ...features,
      ...featuresNamed('dataTypes', typeNameOf(entry.data_type)),
      ...featuresNamed('encodings', encoding !== 'auto' && (encoding ?? 'none')),
      ...featuresNamed('directives', isSwapped !== 0 && 'ENDIAN', isOffset !== 0 && 'FRAMEOFFSET'),
    ];
  }

  private async versionsOf(fragment: Value): Promise<Feature[]> {
    if (!this.versions.has(fragment)) {
      const file = await this.learn<Value>('gd_fragmentname', fragment);
      const found = typeof file === 'string' ? featuresOfFormat(file) : [];
      this.versions.set(
        fragment,
        found.filter(({ kind }) => kind === 'versions'),
      );
    }
    return this.versions.get(fragment) as Feature[];
  }
}

const distinct = (features: Feature[]): Feature[] => [
  ...new Map(features.map((feature) => [`${feature.kind} ${feature.name}`, feature])).values(),
];

export function featuresOfFormat(file: string): Feature[] {
  const text = fs.readFileSync(file, 'latin1').replace(/#.*/g, '');
  return distinct(featuresOf({ verb: 'write', args: [file, text], source: '' }));
}
