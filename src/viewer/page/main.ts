import type { Snapshot } from '../common/protocol.js';
import { App } from './app.js';
import { server } from './backend.js';
import { embedded } from './embedded.js';

const saved = document.getElementById('snapshot')?.textContent;
const snapshot: Snapshot | undefined = saved ? JSON.parse(saved) : undefined;
document.body.classList.toggle('saved', snapshot !== undefined);
new App(snapshot ? embedded(snapshot) : server, snapshot?.panels ?? []);
