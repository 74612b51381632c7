// What a field is across the dirfiles of a set, which need not agree.
import * as gd from '../../c/constants.js';
import { type FieldDescription, GetDataError, type SampleType } from '../../dirfile/index.js';
import type { Dirfile } from '../../promises/index.js';
import type { Part } from './parts.js';

/** A vector field of a set. */
export interface SetField extends Pick<FieldDescription, 'name' | 'type' | 'units' | 'quantity'> {
  /** Why it cannot be read as one field, if it cannot. */
  problem?: string;
  /** A type that holds its values from every dirfile, and NaN unless it `isComplete`. */
  dataType?: SampleType | 'string';
  /** Each rate that it has, with the first dirfile that has it. */
  rates: {
    /** The number of samples in a frame. */
    samplesPerFrame: number;
    /** The dirfile's path. */
    path: string;
  }[];
  /** How many of the dirfiles have samples of it. */
  dirfiles: number;
  /** Whether it has samples for every frame. */
  isComplete: boolean;
}

const bitsOf = (type: SampleType): number => Number(/\d+/.exec(type)?.[0]);
const isInteger = (type: string): boolean => type.includes('int');

/** The narrowest type that holds both. No type holds all of `uint64` and a sign, so that gives doubles. */
function widened(one: SampleType, other: SampleType): SampleType {
  if (one === other) return one;
  const both = [one, other];
  if (both.some((type) => type.startsWith('complex'))) return 'complex128';
  if (!both.every(isInteger))
    return both.every((type) => type === 'float32' || bitsOf(type) <= 16) ? 'float32' : 'float64';
  const isSigned = both.some((type) => type.startsWith('int'));
  const bits = Math.max(...both.map((type) => bitsOf(type) * (isSigned && type.startsWith('u') ? 2 : 1)));
  return bits > 64 ? 'float64' : (`${isSigned ? '' : 'u'}int${bits}` as SampleType);
}

/** The listed vector fields but INDEX. GetData's own list of vectors leaves out a SINDIR. */
export async function vectorsOf(dirfile: Dirfile): Promise<string[]> {
  const scalars = new Set(await dirfile.fields({ type: 'scalar' }));
  return (await dirfile.fields()).filter((name) => name !== 'INDEX' && !scalars.has(name));
}

/** Whether a dirfile has any samples of a field. */
export const isPresent = ({ problem, length = 0, firstSample = 0 }: FieldDescription): boolean =>
  problem === undefined && length > firstSample;

/** Whether a field has samples for all of a part. */
export function covers({ firstSample = 0, length = 0, samplesPerFrame = 1 }: FieldDescription, part: Part): boolean {
  return (
    firstSample <= part.firstFrame * samplesPerFrame && length >= (part.firstFrame + part.frames) * samplesPerFrame
  );
}

/** A field that the dirfile does not declare is missing, as is one with no data file. */
export function describeIn(dirfile: Dirfile, names: readonly string[], part: Part): Promise<FieldDescription[]> {
  const endFrame = part.firstFrame + part.frames;
  const describe = async (name: string): Promise<FieldDescription> => {
    const field = await dirfile.describeField(name, { endFrame });
    return field.type === undefined ? { ...field, isMissing: true } : field;
  };
  return Promise.all(names.map(describe));
}

/** For fields that are about to be read: one that is there but cannot be read is refused, and not taken for NaN. */
export async function describeSound(
  dirfile: Dirfile,
  names: readonly string[],
  part: Part,
): Promise<FieldDescription[]> {
  const found = await describeIn(dirfile, names, part);
  const broken = found.find(({ problem, isMissing }) => problem !== undefined && !isMissing);
  if (broken) throw new GetDataError(gd.GD_E_IO, `${broken.problem}`);
  return found;
}

/** Gathers one field's descriptions, a dirfile at a time. */
export class FieldSurvey {
  private readonly field: SetField;
  private completeParts = 0;
  private unitsFrom?: string;
  /** Why the first dirfile that lacks it does. */
  private absence?: string;

  constructor(name: string) {
    this.field = { name, rates: [], dirfiles: 0, isComplete: false };
  }

  add(own: FieldDescription, part: Part): void {
    const [{ field }, { path }] = [this, part.member];
    const { dataType, samplesPerFrame, units } = own;
    field.type ??= own.type;
    if (own.isMissing) this.absence ??= `In ${path}: ${own.problem}`;
    else if (own.problem) field.problem ??= `In ${path}: ${own.problem}`;
    else if (samplesPerFrame === undefined)
      field.problem ??= `In ${path}, ${field.name} is a ${own.type} and not a vector`;
    if (dataType === undefined || samplesPerFrame === undefined) return;

    const before = field.dataType ?? dataType;
    if (before !== 'string' && dataType !== 'string') field.dataType = widened(before, dataType);
    else if (before === dataType) field.dataType = dataType;
    else field.problem ??= `Only one of ${field.rates[0].path} and ${path} has strings in ${field.name}`;
    if (units !== undefined && units !== (field.units ??= units))
      field.problem ??= `The units of ${field.name} are ${field.units} in ${this.unitsFrom}, but ${units} in ${path}`;
    if (units !== undefined) this.unitsFrom ??= path;
    if (own.quantity !== undefined) field.quantity ??= own.quantity;
    if (!field.rates.some((rate) => rate.samplesPerFrame === samplesPerFrame))
      field.rates.push({ samplesPerFrame, path });
    if (isPresent(own)) field.dirfiles++;
    if (covers(own, part)) this.completeParts++;
  }

  /** Whether any dirfile so far has given the field a type, or shown it to be broken. */
  get isKnown(): boolean {
    return (this.field.dataType ?? this.field.problem) !== undefined;
  }

  /** Takes the type and rate from a dirfile outside the range. */
  borrowFrom(own: FieldDescription, part: Part): void {
    const [{ completeParts }, { dirfiles }] = [this, this.field];
    this.add(own, part);
    [this.completeParts, this.field.dirfiles] = [completeParts, dirfiles];
  }

  /** `parts` counts those in which the field was not even looked for. */
  result(parts: number): SetField {
    const isComplete = this.completeParts === parts;
    const { dataType, problem } = this.field;
    if (dataType === undefined) return { ...this.field, problem: problem ?? this.absence };
    return { ...this.field, isComplete, dataType: isComplete || !isInteger(dataType) ? dataType : 'float64' };
  }
}
