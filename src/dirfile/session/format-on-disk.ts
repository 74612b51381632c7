// Checks that the format on disk still stores a field as the session believes, whatever else in it has changed.
import path from 'node:path';
import * as gd from '../../c/index.js';
import { type HostPath, parentOf } from '../../host/paths.js';
import { stampOf } from '../../host/stamp.js';
import { encodingInfo } from '../basics/encodings.js';
import { GetDataError } from '../basics/errors.js';
import { lenientSettings } from '../basics/settings.js';
import { allDefinitions, dataTypeOf } from '../format/definition.js';
import type { EditedFormat } from '../format/edited-format.js';
import { fragmentStates } from '../format/fragment-states.js';
import { rateOrZero } from '../format/inputs.js';
import { Handle } from '../handle/handle.js';
import { reporting } from '../storage/failures.js';
import { baseNameOf, ignoring, readFile, realPathOf } from '../storage/files.js';
import type { FragmentSource } from '../storage/text-files.js';

/** How one field stores its samples in its file. */
interface Storage {
  fragment: number;
  /** As the format states it, so it may be GD_AUTO_ENCODED. */
  encoding: number;
  /** The type, rate, byte order and frame offset, in a form that can be compared. */
  layout: string;
}

/** The storage of every RAW field, by the real path of its file without the suffix. Fields may share a file. */
function storageByStem(handle: Handle): Map<string, Storage[]> {
  const states = fragmentStates(handle);
  const folders = states.map((_, fragment) => realPathOf(handle.directoryOf(fragment)));
  const stems = new Map<string, Storage[]>();
  for (const raw of allDefinitions(handle, gd.GD_RAW_ENTRY)) {
    const { fragment } = raw;
    const { encoding, byteOrder, frameOffset } = states[fragment];
    const layout = [dataTypeOf(raw), rateOrZero(handle, raw.name), byteOrder, frameOffset].join();
    const stem = path.join(folders[fragment], raw.file as string);
    stems.set(stem, [...(stems.get(stem) ?? []), { fragment, encoding, layout }]);
  }
  return stems;
}

/** Whether every way in which a file was stored still is. `actual` stands for an encoding that a format leaves open. */
function isStoredAlike(before: Storage[] = [], after: Storage[] = [], actual: number): boolean {
  const keyOf = ({ encoding, layout }: Storage): string =>
    `${encoding === gd.GD_AUTO_ENCODED ? actual : encoding} ${layout}`;
  return before.length === 0
    ? after.length === 0
    : before.every((old) => after.some((now) => keyOf(now) === keyOf(old)));
}

/** The real paths of the data files that `fresh` stores in another way than `old` does, or not at all. */
export function filesStoredOtherwise(old: Handle, fresh: Handle): string[] {
  const after = storageByStem(fresh);
  const encodings = old.texts.fragments.map((_, fragment) => gd.gd_encoding(old.D, fragment));
  return [...storageByStem(old)].flatMap(([stem, before]) => {
    const actual = encodings[before[0].fragment];
    return isStoredAlike(before, after.get(stem), actual) ? [] : stem + (encodingInfo(actual).suffixes[0] ?? '');
  });
}

/** What the check needs to know of a field. */
export interface CheckedField {
  readonly name: string;
  readonly fragment: number;
  readonly stem: HostPath;
  readonly encoding: { readonly code: number };
  /** Its rate is a scalar field, which any fragment may define. */
  readonly hasScalarRate: boolean;
}

export class FormatOnDisk {
  /** Rises whenever a fragment is found to have been written, even if only back to what it was. */
  generation = 0;
  /** Each fragment's file when it was last looked at, and whether its bytes then differed from those parsed. */
  private readonly seen = new Map<number, { version?: string; parsed: Buffer; differs: boolean }>();
  /** The storage by the text that this session read, and by that on disk. Neither has its unwritten edits. */
  private storage?: { generation: number; before: Map<string, Storage[]>; now?: Map<string, Storage[]> };

  constructor(
    private readonly handle: Handle,
    private readonly format: EditedFormat,
  ) {}

  /** Throws unless these fields are still stored in the same way. */
  require(fields: readonly CheckedField[]): void {
    const differing = new Map<number, boolean>();
    const differs = (fragment: number): boolean => {
      if (!differing.has(fragment)) differing.set(fragment, this.compare(fragment));
      return differing.get(fragment) as boolean;
    };
    const suspects = fields.filter((field) => this.fragmentsOf(field).filter(differs).length > 0);
    if (suspects.length === 0) return;
    if (this.storage?.generation !== this.generation) {
      const read = this.handle.texts.fragments.map(({ path: file, bytes }) => ({ path: file, bytes }));
      this.storage = { generation: this.generation, before: this.parse(read) ?? new Map(), now: this.parse([]) };
    }
    const { before, now } = this.storage;
    for (const { name, stem, encoding } of suspects) {
      const real = reporting('examining', stem, () => path.join(realPathOf(parentOf(stem)), baseNameOf(stem)));
      if (!now || !isStoredAlike(before.get(real), now.get(real), encoding.code)) throw this.outOfDate(name);
    }
  }

  outOfDate(field: string): GetDataError {
    this.format.markStale();
    const problem = `Someone else has changed how the format stores ${field} since the dirfile was opened`;
    return new GetDataError(gd.GD_E_IO, `${problem}. Call desync({ reopen: true }), and try again`);
  }

  /** A field's storage is set by its own fragment, and by those that include that one. */
  private fragmentsOf({ fragment, hasScalarRate }: CheckedField): number[] {
    if (hasScalarRate) return [...this.handle.texts.fragments.keys()];
    const chain = [fragment];
    while (chain[0] > 0) chain.unshift(gd.gd_parent_fragment(this.handle.D, chain[0]));
    return chain;
  }

  /** Whether a fragment's bytes differ on disk. One that has gone says nothing else about its fields. */
  private compare(fragment: number): boolean {
    const { path: file, bytes: parsed } = this.handle.texts.fragments[fragment];
    return reporting('reading', file, () => {
      const [last, version] = [this.seen.get(fragment), stampOf(file)?.version];
      if (last && last.version === version && last.parsed === parsed) return last.differs;
      const differs = ignoring(['ENOENT'], () => !readFile(file).equals(parsed)) ?? false;
      this.seen.set(fragment, { version, parsed, differs });
      this.generation++;
      return differs;
    });
  }

  /** `undefined` if the format does not open. */
  private parse(fragments: FragmentSource[]): Map<string, Storage[]> | undefined {
    let scratch: Handle | undefined;
    try {
      const [directory, settings] = [this.handle.presentPath(), lenientSettings(this.handle.settings)];
      const parsed = (scratch = new Handle(directory, settings, { fragments, watchesParser: true }));
      return reporting('examining', this.handle.anchor, () => storageByStem(parsed));
    } catch (error) {
      if (!(error instanceof GetDataError) || error.cause) throw error;
      return undefined;
    } finally {
      scratch?.release();
    }
  }
}
