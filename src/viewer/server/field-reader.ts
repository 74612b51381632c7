// One field of an open dirfile: how long it is now, and its samples at any scale.
import { isSameFile, type Stamp, stampOf } from '../../host/stamp.js';
import { type Dirfile, type FieldDescription, GetDataError } from '../../promises/index.js';
import { toHostPath } from '../../runtime/charset.js';
import { definitionOf } from '../../text/definition.js';
import { bucketSizeFor, type Extremes, Overview } from './overview.js';
import { recent } from './recent.js';

/** A field as it is at one moment. One that cannot be read has no samples, and one that is cut short has a problem too. */
export interface Measure {
  samplesPerFrame: number;
  firstSample: number;
  endSample: number;
  type?: FieldDescription['type'];
  isScalar: boolean;
  dataType?: FieldDescription['dataType'];
  units?: string;
  problem?: string;
  /** Changes when samples that were read before may have. */
  version: number;
}

/** So many of the last samples are read again, to tell a field that has grown from one that was started anew. */
const TAIL = 16;
let lastVersion = 0;

/** A path that cannot be examined is as good as missing: reading the field will say why. */
export function stampOrNothing(path: string): Stamp | undefined {
  try {
    return stampOf(toHostPath(path));
  } catch {
    return undefined;
  }
}

function hasAtMostGrown(then: Stamp | undefined, now: Stamp | undefined): boolean {
  if (!then || !now) return then === now;
  return now.matches(then) || (isSameFile(then, now) && now.status.size > then.status.size);
}

/** The message of an error that is the dirfile's fault. Any other is thrown on. */
export function problemOf(error: unknown): string {
  if (error instanceof GetDataError) return error.message;
  throw error;
}

export class FieldReader {
  readonly measure = recent(() => this.measureNow());
  private files?: string[];
  private seen?: { stamps: (Stamp | undefined)[]; end: number; tail: Float64Array };
  private version = ++lastVersion;
  private overview?: Overview;
  /** Damage that only a read could show. It stands until the files change. */
  private corruption?: string;

  /** `watch` is told of each lookup table, since the dirfile must be reopened if one changes. */
  constructor(
    private readonly dirfile: Dirfile,
    readonly name: string,
    private readonly watch: (path: string) => void,
  ) {}

  samples(from: number, to: number, signal?: AbortSignal): Promise<Float64Array> {
    const range = { firstSample: from, samples: Math.max(to - from, 0) };
    return this.noting(this.dirfile.read(this.name, { ...range, type: 'float64', signal }));
  }

  /** The size of the buckets to ask for, if none may be larger than `most` frames. */
  bucketSize({ firstSample, endSample, samplesPerFrame }: Measure, most: number): [size: number, isKept: boolean] {
    const kept = bucketSizeFor((endSample - firstSample) / samplesPerFrame, samplesPerFrame);
    return kept <= most ? [kept, true] : [2 ** Math.floor(Math.log2(most)), false];
  }

  keptBuckets({ samplesPerFrame }: Measure, ...range: Parameters<Overview['buckets']>): Promise<Extremes> {
    this.overview ??= new Overview((...slice) => this.buckets(...slice), samplesPerFrame);
    return this.overview.buckets(...range);
  }

  /** An envelope takes whole frames, so it may have more buckets than are wanted. */
  async buckets(size: number, from: number, to: number, signal: AbortSignal): Promise<Extremes> {
    const firstFrame = Math.floor(from * size);
    const frames = Math.ceil(to * size) - firstFrame;
    const options = { firstFrame, frames, points: frames / size, signal };
    const { min, max } = await this.noting(this.dirfile.envelope([this.name], options));
    const wanted = [from - firstFrame / size, to - firstFrame / size];
    return [min[this.name].subarray(...wanted), max[this.name].subarray(...wanted)];
  }

  /** A checksum is met only at the end of a file, and then what was drawn from its start is in doubt too. */
  private async noting<T>(read: Promise<T>): Promise<T> {
    try {
      return await read;
    } catch (error) {
      if (error instanceof GetDataError && error.damage === 'corrupt') {
        this.forget();
        this.corruption = error.message;
      }
      throw error;
    }
  }

  private forget(): void {
    this.version = ++lastVersion;
    this.overview?.clear();
    this.overview = this.seen = this.corruption = undefined;
  }

  private async findFiles(): Promise<string[]> {
    const files: string[] = [];
    for (const { name, type } of await definitionOf(this.dirfile, this.name)) {
      if (type !== 'RAW' && type !== 'LINTERP') continue;
      const file = await this.dirfile.fileOf(name).catch((error) => void problemOf(error));
      if (file !== undefined && type === 'RAW') files.push(file);
      else if (file !== undefined) this.watch(file);
    }
    return files;
  }

  /** Of a field whose file is cut short or has a bad line, this describes the frames before that. */
  private async describeSoundPart(): Promise<FieldDescription> {
    const { dirfile, name } = this;
    const whole = await dirfile.describeField(name);
    if (!whole.problem || whole.isMissing || !whole.type) return whole;
    const error = await dirfile.info(name).then(undefined, (thrown: unknown) => thrown);
    if (!(error instanceof GetDataError) || !error.field || !error.readableSamples || error.damage === 'corrupt')
      return whole;
    const raw = await dirfile.entry(error.field);
    const { samplesPerFrame = Infinity } = await dirfile.describeField(error.field, { endFrame: 0 });
    const { frameOffset } = (await dirfile.fragments())[raw.fragment];
    const endFrame = frameOffset + Math.floor(error.readableSamples / samplesPerFrame);
    return { ...(await dirfile.describeField(name, { endFrame })), problem: whole.problem };
  }

  private async hasSameTail(end: number): Promise<boolean> {
    if (!this.seen) return true;
    const { tail, end: before } = this.seen;
    if (end < before) return false;
    if (tail.length === 0) return true;
    const now = await this.samples(before - tail.length, before);
    return tail.every((value, at) => Object.is(value, now[at]));
  }

  private async measureNow(): Promise<Measure> {
    this.files ??= await this.findFiles();
    const stamps = this.files.map(stampOrNothing);
    if (this.seen?.stamps.some((then, at) => !hasAtMostGrown(then, stamps[at]))) this.forget();
    const field = await this.describeSoundPart();
    const { samplesPerFrame, firstSample = 0, length = 0, dataType, units } = field;
    let { problem = this.corruption } = field;
    let end = samplesPerFrame === undefined || this.corruption ? 0 : length;
    let tail: Float64Array = new Float64Array();
    try {
      if (!this.corruption && !(await this.hasSameTail(end))) this.forget();
      if (end > 0 && dataType !== 'string') tail = await this.samples(Math.max(end - TAIL, 0), end);
    } catch (error) {
      [problem, end] = [problemOf(error), 0];
    }
    this.seen = { stamps, end, tail };
    // A file that is still missing has no certain name, since that depends on its encoding.
    if (field.isMissing) this.files = undefined;
    const extent = { firstSample: Math.min(firstSample, end), endSample: end };
    return {
      samplesPerFrame: samplesPerFrame ?? 1,
      ...extent,
      type: field.type,
      isScalar: field.values !== undefined,
      dataType,
      units,
      problem,
      version: this.version,
    };
  }
}
