// What the page and its server say to each other. A page that stands alone has the same things embedded.
import type { FieldDescription } from '../../dirfile/index.js';
import type { DefinitionLine } from '../../text/definition.js';

/** The most that one request may ask for. docs/manual/viewer.md lists them. */
export const LIMITS = { fields: 32, latestValues: 100, bins: 10_000, nameLength: 1024 };

/**
 * What runs along the bottom: frame numbers, or a clock in seconds. A *position* on it is the clock's value, except that
 * after a reset an offset is added, so that positions always rise.
 */
export interface Axis {
  label: string;
  /** The clock's field. Unset for frame numbers. */
  clock?: string;
  /** Its values are seconds since 1970 in UTC. */
  isDate: boolean;
  /** The positions at which the data starts and ends. */
  from: number;
  to: number;
  /** From each of these positions on, the clock shows the position less the offset. */
  resets: { at: number; offset: number }[];
  /** The usual length of a frame. */
  frameLength: number;
}

/** Positions from one up to another. */
export interface Range {
  from: number;
  to: number;
}

/** A range in bins of about a pixel. Bin n starts at n × `step`, so bins stay put as the range moves. */
export interface BinnedRange extends Range {
  step: number;
}

/** Three numbers for each bin that has samples: its first one's position, the least and the greatest. NaN is a gap. */
export type Points = Float64Array;

/** Two numbers, x and y, for each corner of a line. NaN lifts the pen. */
export type Path = Float64Array;

export interface Drawing {
  numbers: Points | Path;
  /** Why some or all of it is missing. */
  problem?: string;
  /** The position up to which the field had samples. A page that follows it asks for what comes after that. */
  reach?: number;
}

export interface FieldState {
  /** Changes when samples that were sent before may no longer be right. */
  version: string;
  /** Changes when samples are added. */
  length: number;
  problem?: string;
  /** The frame at which it ends, if that is well before the dirfile does. */
  endsAt?: number;
}

/** The answer to the page's poll. */
export interface State {
  title: string;
  /** The dirfile that is being written, or was written last. */
  path: string;
  dirfiles: number;
  frames: number;
  axis: Axis;
  /** Changes when the list of fields may have. */
  catalogVersion: string;
  /** How often the writer has started again, or the path has come to lead to another dirfile. */
  restarts: number;
  /** Seconds since the last dirfile grew. */
  idleSeconds?: number;
  /** The fields that were asked about, in that order. */
  fields: FieldState[];
  problems: string[];
}

export type CatalogField = Omit<FieldDescription, 'firstSample' | 'isMissing'>;

export interface Catalog {
  fields: CatalogField[];
  /** The fields that look like clocks. */
  clocks: string[];
}

export interface Latest {
  text?: string;
  problem?: string;
  /** As in `FieldState`. The value is then an old one. */
  endsAt?: number;
}

export interface Details {
  definition: DefinitionLine[];
  /** A scalar's elements, as far as they are sent, and how many it has. */
  values?: string[];
  length?: number;
}

/** A panel overlays its fields. With `across`, they are drawn against that field and not along the axis. */
export interface Panel {
  fields: string[];
  across?: string;
}

/** All that a page which stands alone shows. */
export interface Snapshot {
  version: 1;
  title: string;
  axis: Axis;
  panels: Panel[];
  fields: (CatalogField & { base64?: string })[];
  /** Says how the data was thinned, if it was. */
  thinning?: string;
}
