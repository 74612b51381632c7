export const lines = (count, line) => Array.from({ length: count }, (_, at) => `${line(at)}\n`).join('');
