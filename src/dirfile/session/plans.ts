// Works out how a field is read and written, once for as long as the metadata stays the same.
import * as gd from '../../c/index.js';
import type { NumericType } from '../../c/types.js';
import { GetDataError, refuse } from '../basics/errors.js';
import { ofType, requireTractable } from '../format/inputs.js';
import * as own from '../handle/bindings.js';
import type { Handle } from '../handle/handle.js';
import { exists } from '../storage/files.js';
import { type DataFile, type DataFiles, pathOf } from './data-files.js';
import { createIfMissing, prepareForWriting } from './first-write.js';

export interface FieldPlan {
  /** The caller's field code. */
  readonly code: string;
  /** The entry's own name, without alias or suffix. */
  readonly name: string;
  readonly nativeType: number;
  readonly perFrame: number;
  readonly isRaw: boolean;
  /** The code has a suffix such as `.r`. */
  readonly isPart: boolean;
  /** The files of the RAW fields that it is made from. None, for a field made from INDEX alone. */
  readonly files: readonly DataFile[];
  /** Whether any of those is other than unencoded, and whether any is compressed. */
  readonly isEncoded: boolean;
  readonly isCompressed: boolean;
  /** The field is an MPLEX, or is made from one. */
  readonly isMultiplexed: boolean;
  /** Its RAW inputs, and INDEX if that is one, do not all have the same rate. */
  readonly hasMixedRates: boolean;
  /** An integer type of at most 32 bits that holds every value exactly, if there is one. */
  readonly narrowType?: NumericType;
  /** The samples lie in the field's one file just as in a typed array, but for their byte order. */
  readonly isArray: boolean;
  /** The first sample that holds data, once a read has needed it. */
  start?: number;
}

/** The plan of a field that has been found safe to write. */
export interface WritePlan extends FieldPlan {
  /** Its samples may wait in the write buffer. A write that GetData would refuse must reach it at once instead. */
  readonly isBuffered: boolean;
}

/** GetData takes `list<9>` from beyond the end of a shorter CARRAY. */
function requireIndicesInBounds(handle: Handle, entry: gd.gd_entry_t): void {
  if (!('scalar' in entry)) return;
  entry.scalar.forEach((array, slot) => {
    const length = array === null ? 0 : gd.gd_array_len(handle.D, array);
    if (length === 0 || entry.scalar_ind[slot] < length) return;
    const problem = `${entry.field} needs element ${entry.scalar_ind[slot]} of ${array}, which has only ${length}`;
    throw new GetDataError(gd.GD_E_BOUNDS, problem);
  });
}

function narrowTypeOf(entry: gd.gd_entry_t): NumericType | undefined {
  if ('numbits' in entry && entry.numbits > 0 && entry.numbits < 32) return gd.GD_INT32;
  if (entry.field_type !== gd.GD_RAW_ENTRY || entry.data_type & (gd.GD_IEEE754 | gd.GD_COMPLEX)) return undefined;
  return gd.GD_SIZE(entry.data_type) <= 4 ? (entry.data_type as NumericType) : undefined;
}

function makePlan(table: DataFiles, field: string): FieldPlan {
  const { handle } = table;
  const nodes = requireTractable(handle, field);
  const { entry } = nodes[nodes.length - 1];
  const name = entry.field;
  if (entry.field_type & gd.GD_SCALAR_ENTRY_BIT) {
    throw new GetDataError(gd.GD_E_DIMENSION, `Vector field expected, but scalar field given: ${field}`);
  }
  for (const node of nodes) requireIndicesInBounds(handle, node.entry);
  const nativeType = handle.run((D) => own.gdw_native_type(D, field));
  const perFrame = handle.run((D) => gd.gd_spf(D, name));
  if (perFrame === 0) throw new GetDataError(gd.GD_E_BAD_ENTRY, `The field ${field} has no samples per frame`);

  const files = ofType(nodes, gd.GD_RAW_ENTRY).map((raw) => table.describe(raw.entry));
  const rates = [...files.map((file) => file.perFrame), ...ofType(nodes, gd.GD_INDEX_ENTRY).map(() => 1)];
  const isRaw = entry.field_type === gd.GD_RAW_ENTRY;
  const isPart = /\.[rimaz]$/.test(field) && handle.resolve(field.slice(0, -2)) === name;
  const isEncoded = files.some(({ encoding }) => !encoding.isArray);
  return {
    code: field,
    name,
    nativeType,
    perFrame,
    isRaw,
    isPart,
    files,
    isEncoded,
    isCompressed: files.some(({ encoding }) => encoding.isCompressed),
    isMultiplexed: ofType(nodes, gd.GD_MPLEX_ENTRY).length > 0,
    hasMixedRates: rates.some((rate) => rate !== rates[0]),
    narrowType: isPart ? undefined : narrowTypeOf(entry),
    isArray: isRaw && !isPart && !isEncoded && !(files[0].byteOrder & gd.GD_ARM_ENDIAN),
  };
}

const hasKnownEncoding = ({ encoding }: DataFile): boolean => encoding.suffixes.length > 0;

/** A session's cache of plans, by field code. */
export class Plans {
  private readonly plans = new Map<string, FieldPlan>();
  private readonly writePlans = new Map<string, WritePlan>();
  private reference?: DataFile;

  constructor(private readonly files: DataFiles) {}

  /** Enough to learn a field's type, rate and extent. To read or write it, use the session's `reading` or `planWrite`. */
  of(field: string): FieldPlan {
    return this.plans.get(field) ?? this.afresh(field);
  }

  afresh(field: string): FieldPlan {
    const plan = makePlan(this.files, field);
    // GetData guesses an encoding from the first file to appear, which another process may yet create.
    if (plan.files.every(hasKnownEncoding)) this.plans.set(field, plan);
    this.writePlans.delete(field);
    return plan;
  }

  /** The reference field's file, if there is a reference field. */
  referenceFile(): DataFile | undefined {
    if (this.reference && hasKnownEncoding(this.reference)) return this.reference;
    const { handle } = this.files;
    const name = gd.gd_reference(handle.D, null);
    return (this.reference =
      name === null ? undefined : this.files.describe(handle.run((D) => gd.gd_entry(D, name)) as gd.gd_entry_t));
  }

  isWritable(field: string): boolean {
    return this.writePlans.has(field);
  }

  forWriting(field: string): WritePlan {
    const known = this.writePlans.get(field);
    if (known) return known;
    let plan = this.of(field);
    if (plan.isMultiplexed && plan.hasMixedRates) {
      refuse(
        `GetData writes the wrong samples through an MPLEX whose inputs differ in rate; write the input of ${field} itself`,
      );
    }
    // Creating a file may decide its fragment's encoding, which the plan records.
    if (plan.files.filter((file) => createIfMissing(this.files.handle, file)).length > 0) {
      plan = this.afresh(field);
      this.files.beginWriting(plan.files);
    }
    for (const file of plan.files) prepareForWriting(this.files, file);
    // GetData refuses to write a part of a number, protected data, and a .lzma file.
    const [file] = plan.files;
    const isBuffered = plan.isRaw && plan.isCompressed && !plan.isPart && !file.isProtected && exists(pathOf(file));
    this.writePlans.set(field, { ...plan, isBuffered });
    return this.forWriting(field);
  }

  clear(): void {
    this.reference = undefined;
    this.plans.clear();
    this.writePlans.clear();
  }
}
