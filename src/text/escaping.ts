// A dirfile's own text, made harmless for where it goes.

/** Control codes, and the marks that reorder or break a line, are written as escapes. */
export function forTerminal(text: string): string {
  const escape = (mark: string): string => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(/[\p{Cc}\p{Surrogate}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu, escape);
}

/** A spreadsheet takes a cell that starts with one of these marks for a formula, unless an apostrophe comes first. */
export function csvCell(text: string): string {
  const plain = forTerminal(text).replace(/^\s*[=+\-@]/, "'$&");
  return /[",;]|^\s|\s$/.test(plain) ? `"${plain.replaceAll('"', '""')}"` : plain;
}

export const forMarkup = (text: string): string =>
  forTerminal(text).replace(/[<>&"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
