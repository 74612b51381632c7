// The viewer's page with a picture's numbers inside it, for someone who has only a browser.
import type { FieldDescription } from '../../dirfile/index.js';
import type { Snapshot } from '../../viewer/common/protocol.js';
import { pageHtml } from '../../viewer/server/html.js';
import type { Picture } from './picture.js';

/** A point takes 32 bytes, so a page stays small enough to mail. */
const [PAGE_POINTS, LEAST_POINTS] = [300_000, 4000];
export const PAGE_CELLS = 512;

export const pageBins = (fields: number): number => Math.max(Math.floor(PAGE_POINTS / fields), LEAST_POINTS);

/** The sentence that says how the data was thinned, if it was. */
export function thinningOf({ curves, across }: Picture): string | undefined {
  const thinned = curves.filter(({ isThinned }) => isThinned);
  if (thinned.length === 0) return undefined;
  const names = thinned.length > 3 ? `${thinned.length} fields` : thinned.map(({ field }) => field.name).join(', ');
  const [rows, points] = [Math.max(...thinned.map((curve) => curve.rows)), pageBins(curves.length)];
  const how = across
    ? 'steps that only go over the line again are left out'
    : `each of at most ${points.toLocaleString('en')} points has the least and greatest of several, so no spike is lost`;
  return `The data of ${names} is thinned from ${thinned.length > 1 ? 'up to ' : ''}${rows.toLocaleString('en')} samples: ${how}.`;
}

export function drawPage(picture: Picture): string {
  const { title, axis, across, curves } = picture;
  const listed = ({
    name,
    type,
    dataType,
    samplesPerFrame = 1,
    units,
    quantity,
  }: FieldDescription): FieldDescription => ({
    name,
    type,
    dataType,
    samplesPerFrame,
    units,
    quantity,
  });
  const snapshot: Snapshot = {
    version: 1,
    title,
    axis,
    panels: curves.map(({ field }) => ({ fields: [field.name], across: across?.name })),
    fields: [
      ...curves.map(({ field, numbers }) => ({
        ...listed(field),
        base64: Buffer.from(numbers.buffer).toString('base64'),
      })),
      ...(across && !curves.some(({ field }) => field.name === across.name)
        ? [{ name: across.name, units: across.units }]
        : []),
    ],
    thinning: thinningOf(picture),
  };
  return pageHtml(title, snapshot);
}
