// The same frames on another axis, so that a change of clock keeps the zoom.
import type { ClockSegment } from '../../promises/index.js';
import { interpolated, onAxis } from '../common/clocks.js';
import { LIMITS, type Range } from '../common/protocol.js';
import { sectionsIn, segmentsOf } from './curves.js';
import type { Layout, Section } from './run.js';

async function positionOf(layout: Layout, { member }: Section, frame: number): Promise<number | undefined> {
  const section = layout.sections.findLast((one) => one.member === member && one.firstFrame <= frame);
  const { clock } = layout.axis;
  if (!section || clock === undefined) return section && frame + section.offset;
  const near = Math.min(Math.floor(frame), section.lastFrame);
  const timeline = (tolerance: number): Promise<ClockSegment[]> =>
    member.use(({ dirfile }) => dirfile.timeline(clock, { firstFrame: near, lastFrame: near, tolerance }));
  // The tolerance bridges a dropout, whose frames then get their times from the samples around it.
  const found = (await timeline(0))[0] ?? (await timeline(Number.MAX_VALUE))[0];
  const segment = found && onAxis(found, section.perSecond, section.offset);
  return segment && interpolated(segment.frames, segment.times, frame);
}

/** `null` if the range has no frames, or the other axis has no place for them. */
export async function converted(source: Layout, target: Layout, range: Range): Promise<Range | null> {
  const binned = { ...range, step: (range.to - range.from) / LIMITS.bins };
  const sections = sectionsIn(source, binned);
  const [from, to] = await Promise.all(
    [sections.at(0), sections.at(-1)].map(async (section, at) => {
      const segments = section ? await section.member.use((reader) => segmentsOf(reader, source, section, binned)) : [];
      const segment = segments.at(-at);
      return (
        section &&
        segment &&
        positionOf(target, section, interpolated(segment.times, segment.frames, at ? range.to : range.from))
      );
    }),
  );
  return from !== undefined && to !== undefined && from < to ? { from, to } : null;
}
