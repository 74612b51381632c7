// Changing how a fragment stores, protects and names its fields.
import * as gd from '../../c/index.js';
import { checkOptions } from '../basics/arguments.js';
import { type Encoding, ENCODINGS } from '../basics/encodings.js';
import { BYTE_ORDERS, PROTECTIONS, valueOf } from '../basics/names.js';
import { allDefinitions } from '../format/definition.js';
import { describeFragment, type Fragment, type FragmentChanges } from '../format/fragments.js';
import { RECODE_KINDS, type RecodeOptions } from './altering.js';
import { setByteOrder, setDirective, setEncoding } from './directives.js';
import { Edit } from './edit.js';
import { changeAffixes, INCLUDE_KINDS } from './includes.js';

function changeStorage(edit: Edit, old: Fragment, changes: FragmentChanges, recode: boolean): void {
  const { index } = old;
  const { encoding = old.encoding, byteOrder = old.byteOrder, frameOffset = old.frameOffset } = changes;
  if (encoding === old.encoding && byteOrder === old.byteOrder && frameOffset === old.frameOffset) return;
  if (byteOrder !== old.byteOrder) setByteOrder(edit, index, valueOf(BYTE_ORDERS, byteOrder, 'byteOrder'));
  if (encoding !== old.encoding) setEncoding(edit, index, valueOf(ENCODINGS, encoding as Encoding, 'encoding'));
  if (frameOffset !== old.frameOffset) {
    setDirective(edit, index, 'FRAMEOFFSET', 1, () => [String(frameOffset)]);
    edit.expected.setSettings(index, { frameOffset: BigInt(frameOffset) });
  }
  edit.writesAtOnce = true;
  for (const { name, fragment } of recode ? allDefinitions(edit.session, gd.GD_RAW_ENTRY) : []) {
    if (fragment === index) edit.data.preserved.set(name, name);
  }
}

export function changeFragment(edit: Edit, index: number, changes: FragmentChanges, options: RecodeOptions): void {
  checkOptions(changes, { ...INCLUDE_KINDS, frameOffset: 'count', protection: 'any' });
  checkOptions(options, RECODE_KINDS);
  const old = describeFragment(edit.session, index);
  const { namespace = old.namespace, prefix = old.prefix, suffix = old.suffix, protection = old.protection } = changes;
  const level = valueOf(PROTECTIONS, protection, 'protection');
  edit.needsParsing();

  // Protection comes off before the other changes, and goes on after them.
  if (level === gd.GD_PROTECT_NONE) edit.exempt.add(index);
  changeStorage(edit, old, changes, options.recode ?? true);
  if (protection !== old.protection) {
    const wasExempt = edit.exempt.has(index);
    edit.exempt.add(index);
    setDirective(edit, index, 'PROTECT', 6, () => [protection]);
    edit.expected.setSettings(index, { protection: level });
    if (!wasExempt) edit.exempt.delete(index);
  }
  if (namespace === old.namespace && prefix === old.prefix && suffix === old.suffix) return;

  const affixes = { namespace, prefix, suffix };
  changeAffixes(edit, index, affixes);
  // The fields get other names, but their files do not, so old and new fields are matched by file.
  edit.data.matchesByFile = true;
}
