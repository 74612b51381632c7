/** Shows a line on the terminal, in the place of the last. Elsewhere it prints nothing. */
function show(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}

/** Counts results, and clears the line after the last. */
export function progress(): (result: { status: string }, done: number, total: number) => void {
  let failed = 0;
  return ({ status }, done, total) => {
    if (status === 'failed') failed++;
    show(done < total ? `${done}/${total}, ${failed} failed` : '');
  };
}

const QUIET_MILLISECONDS = 200;

/** Shows what share of long work is done, and clears the line when it ends. */
export async function withProgress<T>(
  label: string,
  work: (report: (share: number) => void) => Promise<T>,
): Promise<T> {
  let [last, isShown] = [performance.now(), false];
  try {
    return await work((share) => {
      if (performance.now() - last < QUIET_MILLISECONDS) return;
      [last, isShown] = [performance.now(), true];
      show(`${label} ${Math.floor(100 * share)} %`);
    });
  } finally {
    if (isShown) show('');
  }
}
