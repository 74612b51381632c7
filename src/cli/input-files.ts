// Keeps a command from writing over the dirfile that it reads.
import fs from 'node:fs';
import path from 'node:path';
import * as gd from '../c/index.js';
import { SUFFIXES } from '../dirfile/basics/encodings.js';
import { lenientSettings, parseOpenOptions } from '../dirfile/basics/settings.js';
import { stemOf } from '../dirfile/editing/data-paths.js';
import { allDefinitions } from '../dirfile/format/definition.js';
import { Session } from '../dirfile/session/session.js';
import { exists, quietly, resolveLinks } from '../dirfile/storage/files.js';
import { absolutePath, directoryOf } from '../dirfile/storage/location.js';
import { WORK_FOLDER } from '../dirfile/storage/work-folder.js';
import { identityOf } from '../host/files.js';
import { toHostPath } from '../runtime/charset.js';
import { linkChain } from './links.js';
import { type OpenFlags, openOptionsOf } from './opening.js';
import type { Destination } from './output.js';

type Input = [file: string, role: string];

const IN_WORK_FOLDER = `part of the folder ${WORK_FOLDER}`;

// A file that cannot be examined cannot be the output, which has been.
const identity = (file: string): string | undefined => quietly(() => identityOf(toHostPath(file)));

/** Equal for all paths to one file, even if it does not exist yet. */
function placeOf(file: string): string | undefined {
  return identity(file) ?? quietly(() => linkChain(file).at(-1));
}

function* filesOfFormat(session: Session): Generator<Input> {
  const { D, texts } = session;
  for (const index of texts.fragments.keys()) yield [gd.gd_fragmentname(D, index) as string, 'a format file'];
  const encodings = texts.fragments.map((_, index) => gd.gd_encoding(D, index));
  for (const raw of allDefinitions(session, gd.GD_RAW_ENTRY)) {
    const stem = stemOf(session, raw);
    // GetData may look for these in turn, so a new file before the field's own could take its place.
    for (const { suffix, encoding } of SUFFIXES) {
      yield [stem + suffix, `the data file of ${raw.name}`];
      if (encoding === encodings[raw.fragment] && exists(toHostPath(stem + suffix))) break;
    }
  }
  for (const { name } of allDefinitions(session, gd.GD_LINTERP_ENTRY)) {
    // There is no name if the table's folder is missing, and then no output can be put there.
    const table = gd.gd_linterp_tablename(D, name);
    if (table) yield [table, `the lookup table of ${name}`];
  }
}

function inputsOf(source: string, directory: string, flags: OpenFlags): Input[] {
  const folder = `${directory}/${WORK_FOLDER}`;
  const workFiles = quietly(() => fs.readdirSync(toHostPath(folder), { recursive: true, encoding: 'utf8' })) ?? [];
  const session = new Session(directory, lenientSettings(parseOpenOptions(openOptionsOf(flags)).settings), {});
  try {
    return [
      ...filesOfFormat(session),
      [source, 'the file that names the directory'],
      [folder, IN_WORK_FOLDER],
      ...workFiles.map((name): Input => [`${folder}/${name}`, IN_WORK_FOLDER]),
    ];
  } finally {
    session.release();
  }
}

function isInside(file: string, folder: string): boolean {
  // Where either cannot be resolved, the folder is missing or the file cannot be written.
  return (
    quietly(() =>
      linkChain(file)
        .at(-1)
        ?.startsWith(resolveLinks(toHostPath(folder)) + path.sep),
    ) ?? false
  );
}

/** Throws if the output is a file of the dirfile at `source`, under whatever name, or would become one. */
export function requireNotInput(destination: Destination, source: string, flags: OpenFlags = {}): void {
  const { name, status, file } = destination;
  // Writing to a pipe or a device replaces nothing.
  if (status && !status.isFile()) return;
  const place = status?.ino ? `${status.dev}:${status.ino}` : file && placeOf(file);
  if (!place) return;
  const given = absolutePath(source);
  const directory = directoryOf(given);
  const role =
    file && isInside(file, `${directory}/${WORK_FOLDER}`)
      ? IN_WORK_FOLDER
      : inputsOf(given, directory, flags).find(
          ([input]) => (status?.ino ? identity(input) : placeOf(input)) === place,
        )?.[1];
  if (role) throw new Error(`${name} is ${role} in the dirfile that is being read. Write to another file.`);
}
