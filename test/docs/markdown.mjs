// Finds the project's Markdown pages, and takes them apart.
import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from '../support/paths.mjs';

const FENCED = /^```(\w*)\n(.*?)^```$/gms;

/** The pages directly in a folder, as paths from the repository's root. */
export const pagesIn = (folder) =>
  fs
    .readdirSync(path.join(ROOT, folder))
    .filter((name) => name.endsWith('.md'))
    .map((name) => path.join(folder, name));

export const codeBlocksOf = (text) => [...text.matchAll(FENCED)].map(([, language, code]) => ({ language, code }));

/** The targets of links and images, leaving out code that only looks like one. */
export function linksOf(text) {
  const prose = text.replace(FENCED, '').replace(/`[^`\n]*`/g, '');
  return [...prose.matchAll(/\]\(([^)\s]+)\)/g)].map(([, target]) => target);
}

/** The anchor of each heading, as GitHub makes it. */
export const anchorsOf = (text) =>
  [...text.replace(FENCED, '').matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
