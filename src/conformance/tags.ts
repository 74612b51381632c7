// Chooses cases by name and by tag. A case has the tags that its file gives it, and one for each feature that it uses.
import type { Case } from './cases.js';
import { ALL_FEATURES, featuresOf, labelOf, tagOf } from './features.js';

export interface Filters {
  names?: string[];
  tags?: string[];
  skipTags?: string[];
}

/** A feature is found by its tag or by its row of the scorecard, in either case. */
const FEATURE_TAGS = new Map(
  ALL_FEATURES.flatMap((feature) => [tagOf(feature), labelOf(feature)].map((name) => [name.toLowerCase(), feature])),
);

const ownTagsOf = (cases: Case[]): Set<string> => new Set(cases.flatMap(({ tags }) => tags));

function matcherFor(wanted: string[], cases: Case[]): (item: Case) => boolean {
  const own = ownTagsOf(cases);
  const features = wanted.flatMap((tag) => (own.has(tag) ? [] : (FEATURE_TAGS.get(tag.toLowerCase()) ?? [])));
  const labels = new Set(features.map(labelOf));
  return ({ tags, steps }) =>
    tags.some((tag) => wanted.includes(tag)) ||
    (labels.size > 0 && steps.some((step) => featuresOf(step).some((feature) => labels.has(labelOf(feature)))));
}

export function select(cases: Case[], { names = [], tags = [], skipTags = [] }: Filters): Case[] {
  const whole = new Set(cases.map(({ name }) => name));
  const isNamed = ({ name }: Case): boolean =>
    names.some((wanted) => (whole.has(wanted) ? name === wanted : name.includes(wanted)));
  const [isTagged, isSkipped] = [matcherFor(tags, cases), matcherFor(skipTags, cases)];
  return cases.filter(
    (item) => (names.length === 0 || isNamed(item)) && (tags.length === 0 || isTagged(item)) && !isSkipped(item),
  );
}

export const allTagsOf = (cases: Case[]): string[] => [...ownTagsOf(cases), ...ALL_FEATURES.map(tagOf)];

/** The tags among the filters that are neither a case's nor a feature's. */
export function unknownTags(cases: Case[], { tags = [], skipTags = [] }: Filters): string[] {
  const own = ownTagsOf(cases);
  return [...new Set([...tags, ...skipTags])].filter((tag) => !own.has(tag) && !FEATURE_TAGS.has(tag.toLowerCase()));
}
