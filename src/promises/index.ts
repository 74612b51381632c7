/** `Dirfile` on worker threads, so that the event loop stays free and a read can use every core. */
export { type Abortable, Dirfile, type OpenOptions } from './dirfile.js';
export { GetDataError, TrapError } from '../dirfile/index.js';
export type * from '../dirfile/index.js';
