/** `Dirfile` with methods that return promises. It works on other threads, so the event loop stays free. */
export { type Abortable, Dirfile, type OpenOptions } from './dirfile.js';
export { GetDataError, TrapError } from '../dirfile/index.js';
export type * from '../dirfile/index.js';
