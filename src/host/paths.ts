import fs from 'node:fs';
import nodePath from 'node:path';
import { IS_WINDOWS } from './windows-paths.js';

/** A path as Node takes it: a Buffer when its bytes are not UTF-8. */
export type HostPath = string | Buffer;

export function isAbsolute(path: HostPath): boolean {
  return typeof path === 'string' ? nodePath.isAbsolute(path) : path[0] === 0x2f;
}

/** Joins without normalising: only the kernel knows where `link/..` leads. */
export function join(directory: HostPath, name: HostPath): HostPath {
  if (typeof directory === 'string' && typeof name === 'string') return directory + nodePath.sep + name;
  return Buffer.concat([Buffer.from(directory), Buffer.from('/'), Buffer.from(name)]);
}

export function parentOf(path: HostPath): HostPath {
  if (IS_WINDOWS) return nodePath.dirname(path.toString());
  const end = Math.max(path.lastIndexOf('/'), 1);
  return typeof path === 'string' ? path.slice(0, end) : path.subarray(0, end);
}

let descriptorFolder: string | null | undefined;

/** Absolute, so that a later `process.chdir` changes nothing. Off Windows only the kernel knows where `link/..` leads. */
export function resolveUnder(folder: () => string, name: string): string {
  if (IS_WINDOWS) return nodePath.resolve(folder(), name);
  return nodePath.isAbsolute(name) ? name : `${folder().replace(/^\/$/, '')}/${name.replace(/^\.\//, '')}`;
}

function findDescriptorFolder(fd: number): string | null {
  // Node's permission model would judge such a path by its text.
  if (process.platform !== 'linux' || 'permission' in process) return null;
  try {
    // Resolving "self" once saves the kernel a link on every call.
    const folder = `/proc/${fs.readlinkSync('/proc/self')}/fd`;
    return fs.existsSync(`${folder}/${fd}`) ? folder : null;
  } catch {
    return null;
  }
}

/**
 * A path that keeps leading to the directory just opened as `fd`; Node has no `openat`.
 * With /proc it follows the directory through renames. Without, it is the resolved path.
 */
export function anchor(fd: number, path: HostPath): HostPath {
  if (descriptorFolder === undefined) descriptorFolder = findDescriptorFolder(fd);
  if (descriptorFolder !== null) return `${descriptorFolder}/${fd}`;
  if (!fs.fstatSync(fd).isDirectory()) return path;
  return IS_WINDOWS ? fs.realpathSync.native(path) : fs.realpathSync.native(path, 'buffer');
}

/** A path as a key of a map. */
export const keyOf = (path: HostPath): string => Buffer.from(path).toString('latin1');
