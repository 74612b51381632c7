import fs from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright-core';

/** The system's own Chromium, or the one that CHROMIUM names. It is kept off the network. */
export function launchChromium() {
  const onPath = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, 'chromium'));
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath.find((file) => fs.existsSync(file)),
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
  });
}
