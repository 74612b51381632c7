// GetData knows only paths that start with "/" and are parted by "/". To it, C:\run is /C:/run, and
// \\server\share\run is /\\server\share/run: the root is one component, as only the whole of it can be examined.
import path from 'node:path';

export const IS_WINDOWS = process.platform === 'win32';

/** The last root counts: GetData takes "C:/lut" in a format file for relative, and puts a folder before it. */
const ROOTED = /^(?:.*\/)?([A-Za-z]:|\\\\[^\\/]+\\[^\\/]+)([\\/].*)?$/s;
const IN_TEXT = /\/(?:[A-Za-z]:|\\\\[^/]+)(?:\/[^:]*(?:(?<=\/[A-Za-z]):[^:]*)*)?/g;

const withoutPrefix = (given: string): string =>
  given.replace(/^\\\\\?\\UNC\\/i, '\\\\').replace(/^\\\\\?\\(?=[A-Za-z]:)/, '');

/** A path as it is written in a format file, for any system to read. */
export function toStoredPath(given: string): string {
  if (!IS_WINDOWS) return given;
  const plain = withoutPrefix(given);
  const { root } = path.parse(plain);
  if (root === '') return plain.replaceAll('\\', '/');
  const whole = path.resolve(plain);
  const [head] = /^[A-Za-z]:|^\\\\[^\\]+\\[^\\]+/.exec(whole) ?? [''];
  return (head + whole.slice(head.length).replaceAll('\\', '/')).replace(/^\\/, '/\\');
}

/** A path as GetData must be given it. */
export function toModulePath(given: string): string {
  return IS_WINDOWS ? toStoredPath(given).replace(/^[A-Za-z]:/, '/$&') : given;
}

/** A path of GetData's, in the system's own form. */
export function fromModulePath(given: string): string {
  if (!IS_WINDOWS) return given;
  const [, root, rest = '\\'] = ROOTED.exec(given) ?? [];
  return (root ? root + rest : given).replaceAll('/', '\\');
}

export function withSystemPaths(message: string): string {
  return IS_WINDOWS ? message.replace(IN_TEXT, fromModulePath) : message;
}
