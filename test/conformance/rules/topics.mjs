// Each topic is a folder of rule files here, and one file in cases/generated.

export const TOPICS = {
  'format-syntax': ['grammar', 'literals', 'near-misses', 'similar-names'],
  'format-versions': ['version-changes'],
  directives: ['scopes', 'inherited-settings', 'paths', 'folders'],
  'field-types': ['rates', 'selections', 'edges', 'first-calls', 'odd-offsets'],
  'field-names': ['codes', 'affixes', 'indirect-names'],
  'data-types': ['types'],
  'data-files': ['compressed-files', 'unsupported', 'ready-made'],
  listing: ['lists', 'cached-answers'],
  'writing-samples': ['writing', 'pointers'],
  'editing-fields': [
    'adding',
    'altering',
    'renaming',
    'parameters',
    'members',
    'unread-edits',
    'stale-memory',
    'second-steps',
    'side-effects',
  ],
  'editing-fragments': ['fragments', 'siblings', 'layouts'],
  'open-and-close': ['descriptors', 'relative-paths', 'polling'],
  'error-handling': ['refusals', 'faults', 'error-counts', 'removed-files', 'full-disk', 'failing-disk'],
  limits: ['read-lengths', 'sizes', 'name-lengths', 'many-entries', 'last-positions', 'repeats'],
};

/** Released tags, which go on selecting the cases of the rule files that were named after them. */
const RELEASED_TAGS = {
  'similar-names': 'lookalikes',
  'version-changes': 'eras',
  'inherited-settings': 'carried',
  'first-calls': 'untouched',
  'indirect-names': 'detours',
  'compressed-files': 'packed',
  'cached-answers': 'remembered',
  'unread-edits': 'unseen',
  'stale-memory': 'hangovers',
  'second-steps': 'sequels',
  'side-effects': 'aftermath',
  'relative-paths': 'relative',
  'error-counts': 'tallies',
  'removed-files': 'vanished',
  'read-lengths': 'counts',
  'name-lengths': 'lengths',
  'many-entries': 'crowds',
  'last-positions': 'brinks',
};

/** The tag that every case of a rule file has, after its topic, unless its rule gives the `tag` that it was released with. */
export const tagOf = (file) => RELEASED_TAGS[file] ?? file;
