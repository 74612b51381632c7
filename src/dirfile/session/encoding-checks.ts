// Explains a data file in the wrong encoding, where GetData would call it missing or start a second one beside it.
import * as gd from '../../c/index.js';
import { identityOf } from '../../host/files.js';
import { type HostPath, join, parentOf } from '../../host/paths.js';
import { toHostPath } from '../../runtime/charset.js';
import { encodingInfo, ENCODINGS, SUFFIXES, UNSUPPORTED, type UnsupportedEncoding } from '../basics/encodings.js';
import { GetDataError, refuse } from '../basics/errors.js';
import { nameOf } from '../basics/names.js';
import { allDefinitions } from '../format/definition.js';
import type { Handle } from '../handle/handle.js';
import { baseNameOf, exists, statusOf, withSuffix } from '../storage/files.js';

const NO_FILE = 'No such file or directory';

/** Whether a file exists, and its name tells its encoding. That of a fragment, or of an unencoded "log.txt", does not. */
function isEncodedFile(handle: Handle, file: HostPath, field?: string): boolean {
  if (!exists(file)) return false;
  const identity = identityOf(file);
  if (handle.texts.fragments.some(({ path }) => identityOf(path) === identity)) return false;
  return !allDefinitions(handle, gd.GD_RAW_ENTRY).some(
    ({ name, fragment, file: base = '' }) =>
      name !== field &&
      base.includes('.') &&
      identityOf(join(handle.directoryOf(fragment), toHostPath(base))) === identity &&
      gd.gd_encoding(handle.D, fragment) === gd.GD_UNENCODED,
  );
}

/** For an encoding that was guessed, or given to `open`: the field may have its samples in another. */
export function requireNoOtherFile(handle: Handle, field: string, stem: HostPath, encoding: number): void {
  const found = SUFFIXES.filter(
    ({ suffix }) => exists(withSuffix(stem, suffix)) && statusOf(withSuffix(stem, suffix))?.isFile(),
  );
  if (found.some((row) => row.encoding === encoding)) return;
  const other = found.find(({ suffix }) => isEncodedFile(handle, withSuffix(stem, suffix), field));
  if (!other) return;
  const [actual, assumed] = [other.encoding, encoding].map((item) => nameOf(ENCODINGS, item));
  const advice = `open the dirfile with encoding: '${actual}', and convert it with alterFragment if you wish`;
  refuse(`The file of ${field} has the encoding ${actual}, so ${assumed} would start a second one; ${advice}`);
}

/** GetData does not keep the name of an encoding that it does not know, so this finds it in the text. */
function unknownEncodingIn({ texts }: Handle): Pick<UnsupportedEncoding, 'title' | 'advice'> | undefined {
  const title = texts.fragments
    .flatMap(({ bytes }) => [...bytes.toString('latin1').matchAll(/^[ \t]*\/?ENCODING[ \t]+(\w+)/gm)])
    .map(([, name]) => name)
    .findLast((name) => !Object.hasOwn(ENCODINGS, name));
  if (title === undefined) return undefined;
  const advice = `Convert the files to one of ${Object.keys(ENCODINGS).join(', ')}, and name that in the /ENCODING line`;
  return Object.hasOwn(UNSUPPORTED, title) ? UNSUPPORTED[title] : { title, advice };
}

/** Throws if the format, or the files that there are, show a field's data to be in an unsupported encoding. */
export function requireKnownEncoding(handle: Handle, field: string, stem: HostPath, encoding: number): void {
  if (encodingInfo(encoding).suffixes.some((suffix) => exists(withSuffix(stem, suffix)))) return;
  const isUnknown = encoding === gd.GD_ENC_UNSUPPORTED;
  const hasFiles = ({ suffixes, archive }: UnsupportedEncoding): boolean =>
    suffixes.some((suffix) => isEncodedFile(handle, withSuffix(stem, suffix))) ||
    (archive !== undefined && isEncodedFile(handle, join(parentOf(stem), archive)));
  const rows = Object.values(UNSUPPORTED);
  const found =
    rows.find(({ code }) => code === encoding && !isUnknown) ??
    rows.find(hasFiles) ??
    (isUnknown && unknownEncodingIn(handle));
  if (!found) return;
  const problem = `The data of ${field} is in the ${found.title} format, which cannot be read or written here`;
  throw new GetDataError(gd.GD_E_UNSUPPORTED, `${problem}. ${found.advice}`);
}

/** Adds advice to the error for a missing data file. With no /ENCODING line, GetData takes a file's absence for a failure to tell its encoding. */
export function explainMissingFile(error: GetDataError, missing?: { name: string; stem: HostPath }): GetDataError {
  if (!missing) return error;
  const { status, message, cause } = error;
  if (status === gd.GD_E_IO && message.endsWith(NO_FILE) && message.includes(baseNameOf(missing.stem))) {
    const advice = 'Restore it; or if the field is new, write to it, as append(field, []) does, to create the file';
    const explained = `${message}. The field ${missing.name} has no data file. ${advice}`;
    return new GetDataError(status, explained, cause ? { cause } : undefined);
  }
  if (status !== gd.GD_E_UNKNOWN_ENCODING) return error;
  const problem = `The data file of the field ${missing.name} is missing: there is no ${baseNameOf(missing.stem)}`;
  return new GetDataError(
    error.status,
    `${problem}, with or without an encoding's suffix. Restore it, or write the field`,
  );
}
