// Patterns for the names of fields.

export const isPattern = (word: string): boolean => /[*?]/.test(word);

/** As in a shell, but in either case. A word with no `*` or `?` matches the names that hold it. */
export function matcher(pattern = ''): RegExp {
  const source = pattern
    .replace(/[\\^$.|+()[\]{}]/g, '\\$&')
    .replaceAll('?', '.')
    .replaceAll('*', '.*');
  return new RegExp(isPattern(pattern) ? `^${source}$` : source, 'is');
}
