import { LIMITS } from '../../viewer/common/protocol.js';
import { inputFor } from '../arrays.js';
import { chooseColumns } from '../columns.js';
import { destinationOf, withOutput } from '../output.js';
import { withProgress } from '../progress.js';
import { parseRows, parseSpan, TABLE_HELP, TABLE_OPTIONS, tableOptionsFor } from '../ranges.js';
import { openInput } from '../sets.js';
import { parseArguments, print, UsageError, warn } from '../usage.js';
import { drawPage, PAGE_CELLS, pageBins, thinningOf } from './page.js';
import { pictureOf } from './picture.js';
import { drawSvg, SVG_COLUMNS } from './svg.js';
import { drawInTerminal, terminalColumns } from './terminal.js';

const HELP = `Usage: getdata-wasm plot DIRFILE FIELD... [-x FIELD] [-o FILE] [options]

Draws each field in a panel of its own. Every column shows its least and its greatest sample, so none is hidden.
A FIELD may be a pattern with * and ?.
With --time, DIRFILE may be a folder of dirfiles, which are read as one.

  -x, --across FIELD           what runs along the bottom (default: the frame number). A clock's dropouts are
                               gaps. Against any other field, the samples are joined in their order
  -o, --output FILE            write a picture (.svg), or a page that can be zoomed and needs only a browser (.html).
                               By default, draw in the terminal
${TABLE_HELP}`;

const OPTIONS = {
  across: { type: 'string', short: 'x' },
  output: { type: 'string', short: 'o' },
  ...TABLE_OPTIONS,
} as const;

export async function run(words: string[]): Promise<number> {
  const { values, positionals } = parseArguments(words, OPTIONS);
  if (values.help) return print(HELP);
  const [source, ...names] = positionals;
  const { output, time } = values;
  if (names.length === 0) throw new UsageError('give a dirfile, and at least one field');
  const isPage = /\.html?$/i.test(output ?? '');
  if (output !== undefined && !isPage && !/\.svg$/i.test(output))
    throw new UsageError(`the name of plot's file must end in .svg or .html, unlike "${output}"`);
  const [span, givenRows] = [parseSpan(values), parseRows(values)];
  const { columns: width = Number(process.env.COLUMNS) || 80, rows: lines = 24 } = process.stdout;

  const destination = destinationOf(output);
  const opened = await openInput(source, span, values, destination);
  const fields = await chooseColumns(opened, names, { strings: false });
  // The frames of several dirfiles say nothing of the gaps between them.
  const { across = opened.dirfile ? undefined : time } = values;
  const xs = across === undefined ? [] : await chooseColumns(opened, [across], { strings: false });
  if (xs.length > 1) throw new UsageError(`-x takes one field of real numbers, such as ${xs[0].name}`);
  const all = [...fields, ...xs];
  const input = inputFor(opened, all, givenRows);
  if (isPage && fields.length > LIMITS.fields)
    throw new UsageError(`a page shows at most ${LIMITS.fields} fields, and these are ${fields.length}`);
  const columns = output ? SVG_COLUMNS : terminalColumns(width || 80);
  const request = {
    fields,
    x: xs.at(0),
    time,
    rows: tableOptionsFor(
      all.map(({ name }) => name),
      givenRows,
    ),
    bins: isPage ? pageBins(fields.length) : columns,
    cells: isPage ? PAGE_CELLS : columns,
  };
  const picture = await withProgress('Reading', (report) => pictureOf(input, request, report));
  const drawFile = isPage ? drawPage : drawSvg;
  await withOutput(destination, (write) => write(output ? drawFile(picture) : drawInTerminal(picture, columns, lines)));
  const thinning = isPage && thinningOf(picture);
  if (thinning) warn(`${thinning} To keep every sample, plot a shorter range.`);
  return 0;
}
