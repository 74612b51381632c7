/** Tools for whole dirfiles, built on `Dirfile`. They work on worker threads, in flat memory. */
export { convert, type ConvertOptions, type ConvertResult } from './convert.js';
export { diff, type Difference, type DiffResult } from './diff.js';
export type { ToolOptions } from './options.js';
export type { Note, Problem, ProblemKind } from './problems.js';
export { type Change, repair, type RepairOptions, type RepairResult } from './repair.js';
export { verify, type VerifyOptions, type VerifyResult } from './verify.js';
export {
  DirfileSet,
  type DirfileSetOptions,
  type SetDescription,
  type SetMember,
  type SkippedDirfile,
} from './set/dirfile-set.js';
export type { SetField } from './set/fields.js';
export type { Gap } from './set/members.js';
