/** Shows a count on one line of the terminal, and clears it after the last. Elsewhere it prints nothing. */
export function progress(): (result: { status: string }, done: number, total: number) => void {
  let failed = 0;
  return ({ status }, done, total) => {
    if (status === 'failed') failed++;
    if (process.stderr.isTTY)
      process.stderr.write(`\r\x1b[K${done < total ? `${done}/${total}, ${failed} failed` : ''}`);
  };
}
