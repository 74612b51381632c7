// The keys that steer the view, and the dialog that lists them.
import { button, element } from './dom.js';

export interface Steerable {
  zoom(factor: number): void;
  pan(share: number): void;
  /** Moves the cursor by a share of the view, or takes it away. */
  stepCursor(share: number | undefined): void;
  showAll(): void;
  toggleFollowing(): void;
  back(): void;
  removeSelected(): void;
  focusSearch(): void;
  showHelp(): void;
}

const HELP = [
  ['/', 'Search the fields. ↑ and ↓ choose one, and Esc leaves the list'],
  ['Enter, or a click', 'Draw the field in a new panel'],
  ['Shift+Enter, or Shift and a click', 'Overlay it on the selected panel'],
  ['Alt+Enter, or Alt and a click', 'Draw the selected panel against it'],
  ['+ and −, the wheel, or a drag', 'Zoom'],
  ['← and →, or Shift and the wheel', 'Pan'],
  ['Shift+← and Shift+→', 'Move the cursor'],
  ['0, or a double click', 'Show the whole run'],
  ['Backspace', 'Go back a step'],
  ['F', 'Follow the end of the run, or stop following'],
  ['Delete', 'Remove the selected panel'],
];

const [PAN, CURSOR_STEP] = [1 / 5, 1 / 100];

export function helpDialog(): HTMLDialogElement {
  const rows = HELP.flatMap(([keys, effect]) => [element('dt', {}, keys), element('dd', {}, effect)]);
  const close = button('Close', '', () => dialog.close());
  const dialog = element('dialog', { ariaLabel: 'Keys' }, element('h2', {}, 'Keys'), element('dl', {}, ...rows), close);
  return dialog;
}

export function listenToKeys(view: Steerable): void {
  addEventListener('keydown', (event) => {
    const { key, shiftKey, ctrlKey, metaKey, altKey, target, defaultPrevented } = event;
    if (ctrlKey || metaKey || altKey || defaultPrevented || (target as Element).closest?.('input, select, dialog'))
      return;
    const sideways = (sign: number): void => (shiftKey ? view.stepCursor(sign * CURSOR_STEP) : view.pan(sign * PAN));
    const actions: Record<string, () => void> = {
      '+': () => view.zoom(1 / 2),
      '=': () => view.zoom(1 / 2),
      '-': () => view.zoom(2),
      ArrowLeft: () => sideways(-1),
      ArrowRight: () => sideways(1),
      0: () => view.showAll(),
      Home: () => view.showAll(),
      f: () => view.toggleFollowing(),
      F: () => view.toggleFollowing(),
      End: () => view.toggleFollowing(),
      Backspace: () => view.back(),
      Delete: () => view.removeSelected(),
      Escape: () => view.stepCursor(undefined),
      '/': () => view.focusSearch(),
      '?': () => view.showHelp(),
    };
    if (!Object.hasOwn(actions, key)) return;
    event.preventDefault();
    actions[key]();
  });
}
