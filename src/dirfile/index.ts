/** Dirfiles for scripts: GetData's bytes, with typed arrays and exceptions, and without its ways to lose data. */
export { Dirfile } from './dirfile.js';
export { GetDataError } from './basics/errors.js';
export { TrapError } from '../runtime/instance.js';
export type { ErrorCode, ErrorName } from '../c/codes.js';
export type { Entry, EntryChanges, NewEntry, Parameter, Reference, ShortEntry, Term } from './basics/entry.js';
export type { DamageKind } from './basics/errors.js';
export type { Encoding } from './basics/encodings.js';
export type {
  ByteOrder,
  Complex,
  FieldType,
  Protection,
  SampleArrays,
  Samples,
  SampleType,
  WindowOperator,
  WritableSamples,
} from './basics/names.js';
export type { FormatProblem, OpenOptions } from './basics/settings.js';
export type { AddOptions } from './editing/adding.js';
export type { RecodeOptions } from './editing/altering.js';
export type { DeleteOptions } from './editing/deleting.js';
export type { IncludeOptions } from './editing/includes.js';
export type { ScalarValue, SetOptions } from './editing/scalars.js';
export type { FollowOptions } from './follow/follow.js';
export type { Batch } from './follow/follower.js';
export type { BrokenField } from './format/broken-entries.js';
export type { Fragment, FragmentChanges } from './format/fragments.js';
export type { ListOptions, MatchOptions } from './format/listing.js';
export type { ArrayOptions, Slice, ValueOf } from './format/scalars.js';
export type { DesyncOptions } from './lifecycle/desync.js';
export type { DescribeFieldOptions, DescribeOptions, Description, FieldDescription } from './samples/description.js';
export type { FieldInfo } from './samples/field-info.js';
export type { FrameRange } from './samples/finding.js';
export type { Frames } from './samples/frames.js';
export type { ChunkOptions, Range, ReadOptions, Start } from './samples/reading.js';
export type { AppendOptions, WriteOptions } from './samples/writing.js';
export type { ClockDescription, ClockStretch } from './tables/clock/description.js';
export type { ClockSegment, TimelineOptions } from './tables/clock/timeline.js';
export type { CopyOptions, CopyReport } from './tables/copy.js';
export type { Envelope, EnvelopeOptions } from './tables/envelope.js';
export type { Resampling } from './tables/grid.js';
export type { At, ColumnFor, ColumnType, Table, TableOptions, TablesOptions } from './tables/options.js';
export type { Between, SpanOptions } from './tables/span.js';
