// The page as one file, with its script and styles inside it. The server sends it, and `plot` saves it.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { packagePath } from '../../host/assets.js';
import { forMarkup } from '../../text/escaping.js';
import type { Snapshot } from '../common/protocol.js';

const asset = (name: string): string => fs.readFileSync(packagePath(`dist/lib/${name}`), 'utf8');
const hashOf = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

/** Its policy lets no other script run, and lets it reach nothing but its own server. */
export function pageHtml(title: string, snapshot?: Snapshot): string {
  const [script, style] = [asset('viewer-page.js'), asset('viewer-page.css')];
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(style)}`,
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    ...(snapshot ? [] : ["connect-src 'self'"]),
  ];
  const data = snapshot && JSON.stringify(snapshot).replaceAll('<', '\\u003c');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="no-referrer">
<link rel="icon" href="data:,">
<title>${forMarkup(title)}</title>
<style>${style}</style>
</head>
<body>
<noscript>This page needs JavaScript to draw.</noscript>
${data ? `<script type="application/json" id="snapshot">${data}</script>\n` : ''}<script>${script}</script>
</body>
</html>
`;
}
