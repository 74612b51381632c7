// Follows symbolic links one at a time, for paths whose end may not exist or may be a descriptor.
import fs from 'node:fs';
import path from 'node:path';
import { isLink, quietly, resolveLinks } from '../dirfile/storage/files.js';
import { resolveUnder } from '../host/paths.js';
import { toHostPath, utf8 } from '../runtime/charset.js';

/** Linux gives up after as many. */
const MOST_LINKS = 40;

/** The path, and then the target of each link in turn. No folder in them is a link. */
export function linkChain(start: string): string[] {
  const chain: string[] = [];
  for (let file = start; chain.length <= MOST_LINKS;) {
    // A path through a missing folder ends the chain. Whoever uses it reports that.
    const folder = quietly(() => resolveLinks(toHostPath(path.dirname(file))));
    if (folder === undefined) return [...chain, file];
    const step = path.join(folder, path.basename(file));
    chain.push(step);
    if (!isLink(toHostPath(step))) break;
    file = resolveUnder(() => folder, utf8.decode(fs.readlinkSync(toHostPath(step), 'buffer')));
  }
  return chain;
}

/** The descriptor that a path such as /dev/stdout or /proc/self/fd/3 stands for, and whether it is this process's. */
export function descriptorNamed(file: string): { fd: number; isOwn: boolean } | undefined {
  for (const step of linkChain(file)) {
    const [, owner, fd] = /^(?:\/dev|(\/proc\/\d+)(?:\/task\/\d+)?)\/fd\/(\d+)$/.exec(step) ?? [];
    // The number in /proc is not process.pid if /proc belongs to another PID namespace.
    if (fd) return { fd: Number(fd), isOwn: !owner || owner === quietly(() => resolveLinks('/proc/self')) };
  }
  return undefined;
}
