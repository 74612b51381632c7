// Failures of the system, under one name and text each, however Node reports them.
import os from 'node:os';
import { ERRNOS } from '../../wasm/out/errnos.js';

export type SystemError = NodeJS.ErrnoException & { code: string };

/** Linux's error numbers that Node has no name for. A row has the first number, and the names from there on. */
const UNNAMED_ON_LINUX: Record<number, string> = {
  15: 'ENOTBLK',
  44: 'ECHRNG EL2NSYNC EL3HLT EL3RST ELNRNG EUNATCH ENOCSI EL2HLT EBADE EBADR EXFULL ENOANO EBADRQC EBADSLT - EBFONT',
  64: 'ENONET ENOPKG EREMOTE - EADV ESRMNT ECOMM - - EDOTDOT - - ENOTUNIQ EBADFD EREMCHG ELIBACC ELIBBAD ELIBSCN',
  82: 'ELIBMAX ELIBEXEC - ERESTART ESTRPIPE EUSERS - - - - - - ESOCKTNOSUPPORT - EPFNOSUPPORT',
  108: 'ESHUTDOWN ETOOMANYREFS - - EHOSTDOWN - - - - EUCLEAN ENOTNAM ENAVAIL EISNAM EREMOTEIO - ENOMEDIUM EMEDIUMTYPE',
  126: 'ENOKEY EKEYEXPIRED EKEYREVOKED EKEYREJECTED EOWNERDEAD ENOTRECOVERABLE ERFKILL EHWPOISON',
};

const PERMISSION_FLAGS: Record<string, string> = {
  FileSystemRead: '--allow-fs-read',
  FileSystemWrite: '--allow-fs-write',
};

export const isDenial = (error: unknown): boolean => (error as SystemError | null)?.code === 'ERR_ACCESS_DENIED';

export function isSystemError(error: unknown): error is SystemError {
  const code = (error as SystemError | null)?.code;
  return typeof code === 'string' && /^(E[A-Z0-9]+|UNKNOWN|Unknown system error -?\d+|ERR_ACCESS_DENIED)$/.test(code);
}

export function systemError(code: string, message: string = code): NodeJS.ErrnoException {
  return Object.assign(new Error(message), { code });
}

function nameOfNumber(errno: number): string | undefined {
  const [known] = Object.entries(os.constants.errno).find(([, value]) => value === errno) ?? [];
  if (known || process.platform !== 'linux') return known;
  return Object.entries(UNNAMED_ON_LINUX)
    .map(([first, names]) => names.split(' ')[errno - Number(first)])
    .find(Boolean);
}

/** Such as ESTALE, which Node calls "Unknown system error -116". */
export function errnoNameOf(error: SystemError): string {
  if (isDenial(error)) return 'EACCES';
  if (!/^unknown/i.test(error.code)) return error.code;
  return nameOfNumber(-(error.errno ?? Number(/-?\d+/.exec(error.code)))) ?? error.code;
}

/** Linux has one number for the two. */
const entryFor = (name: string): (typeof ERRNOS)[string] => ERRNOS[name === 'ENOTSUP' ? 'EOPNOTSUPP' : name];

/** The value that the module's C has for the failure. */
export function errnoOf(error: SystemError): number {
  return (entryFor(errnoNameOf(error)) ?? ERRNOS.EIO)?.[0] as number;
}

export function describeDenial(error: SystemError): string {
  const { permission = '', resource } = error as { permission?: string; resource?: string };
  const flag = PERMISSION_FLAGS[permission];
  if (!flag) return `Node's permission model forbids this (${error.message})`;
  return `Node's permission model does not grant ${permission}${resource ? ` of ${resource}` : ''}: pass ${flag}`;
}

/** The cause, without the call or the path. */
export function causeOf(error: SystemError): string {
  if (isDenial(error)) return describeDenial(error);
  const name = errnoNameOf(error);
  if (name === 'EMFILE') return 'Too many open files';
  const text = /^unknown/i.test(error.code) && entryFor(name)?.[1];
  return text ? `${name}: ${text}` : error.message.replace(/, \w+(?: '.*')?$/, '');
}
