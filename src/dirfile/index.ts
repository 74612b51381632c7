/** Dirfiles for scripts: GetData's bytes, with typed arrays and exceptions, and without its ways to lose data. */
export { Dirfile } from './dirfile.js';
export { GetDataError } from './errors.js';
export { TrapError } from '../runtime/instance.js';
export type { ErrorCode, ErrorName } from '../c/codes.js';
export type { DesyncOptions } from './desync.js';
export type { AddOptions, DeleteOptions, RecodeOptions } from './editing.js';
export type { Entry, EntryChanges, NewEntry, Parameter, Reference, Term } from './entry.js';
export type { FieldInfo, FrameRange } from './field-info.js';
export type { FollowOptions } from './follow/follow.js';
export type { Batch } from './follow/follower.js';
export type { Fragment, FragmentChanges, IncludeOptions } from './fragments.js';
export type { ListOptions, MatchOptions } from './listing.js';
export type { ByteOrder, Encoding, FieldType, Protection, SampleArrays, Samples, SampleType, WindowOperator } from './names.js';
export type { ChunkOptions, Range, ReadOptions, Start } from './reading.js';
export type { ArrayOptions, Complex, ScalarValue, SetOptions, Slice, ValueOf } from './scalars.js';
export type { FormatProblem, OpenOptions } from './settings.js';
export type { AppendOptions, WritableSamples, WriteOptions } from './writing.js';
