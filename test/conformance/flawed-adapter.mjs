// The reference adapter with one flaw, named by the argument.
import readline from 'node:readline';
import { ReferenceAdapter } from 'getdata-wasm/conformance';

const [flaw] = process.argv.slice(2);
const reference = new ReferenceAdapter();

for await (const line of readline.createInterface({ input: process.stdin })) {
  const request = JSON.parse(line);
  const answer = reference.send(request);
  const strikes = request.call === 'gd_getdata' && request.args[0] === 'x';
  if (strikes && flaw === 'crash') throw new Error('crashed on purpose');
  if (strikes && flaw === 'sample') console.error('a word of warning');
  if (strikes && flaw === 'hang') continue;
  if (strikes && flaw === 'sample' && request.args[4] > 2)
    answer.result.bytes = `${answer.result.bytes.slice(0, -2)}7f`;
  console.log(strikes && flaw === 'rubbish' ? 'some rubbish' : JSON.stringify(answer));
}
