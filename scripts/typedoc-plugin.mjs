// Makes the API reference show derived types and methods as an editor shows them.
import { Converter, LiteralType, ParameterReflection, ReflectionFlag, ReflectionKind, UnionType } from 'typedoc';

const VALUES = ReflectionKind.Variable | ReflectionKind.Namespace;

/**
 * Shows a type such as `keyof typeof ENCODINGS` as the names that it stands for, since the table is private.
 * @type {(context: import('typedoc').Context) => void}
 */
function listKeys(context) {
  const checker = context.programs[0].getTypeChecker();
  for (const alias of context.project.getReflectionsByKind(ReflectionKind.TypeAlias)) {
    const type = checker.getDeclaredTypeOfSymbol(context.getSymbolFromReflection(alias));
    // A union that is written out, as `typeof GD_E_IO | typeof GD_E_ALLOC` is, says more than its values would.
    if (alias.type?.type === 'union' || !type.isUnion() || !type.types.every((member) => member.isLiteral())) continue;
    alias.type = new UnionType(type.types.map(({ value }) => new LiteralType(value)));
  }
}

/**
 * Shows `(...args: [field: string, newName: string])` as `(field: string, newName: string)`.
 * @type {(signature: import('typedoc').SignatureReflection) => void}
 */
function spreadParameters(signature) {
  const [rest] = signature.parameters ?? [];
  if (!rest?.flags.isRest || rest.type.type !== 'tuple') return;
  signature.project.removeReflection(rest);
  signature.parameters = rest.type.elements.map(({ name, isOptional, element }) => {
    const parameter = new ParameterReflection(name, ReflectionKind.Parameter, signature);
    parameter.type = element;
    parameter.setFlag(ReflectionFlag.Optional, isOptional);
    signature.project.registerReflection(parameter);
    return parameter;
  });
}

/**
 * Gives each method that getdata-wasm/promises derives from the plain `Dirfile` the comment of its original.
 * @type {(context: import('typedoc').Context) => void}
 */
function shareMethodComments({ project }) {
  const [plain, promised] = ['getdata-wasm', 'getdata-wasm/promises'].map((name) =>
    project.getChildByName([name, 'Dirfile']),
  );
  for (const method of promised.children.filter((member) => member.flags.isInherited)) {
    const original = plain.getChildByName([method.name]);
    for (const signature of method.signatures) {
      spreadParameters(signature);
      signature.comment ??= original.signatures[0].comment?.clone();
    }
  }
}

/**
 * typedoc-plugin-missing-exports adds a page for all that a public type mentions. Private types need one, but private
 * values do not: users cannot reach them, and `listKeys` has already shown their keys.
 * @type {(context: import('typedoc').Context, exported: Set<import('typedoc').Reflection>) => void}
 */
function removePrivateValues({ project }, exported) {
  for (const value of project.getReflectionsByKind(VALUES)) if (!exported.has(value)) project.removeReflection(value);
}

/** @type {(app: import('typedoc').Application) => void} */
export function load({ converter }) {
  // Higher priorities run first. The other plugin runs at 1e9, and TypeDoc moves each @param to its parameter at 0.
  let exported;
  const noteExported = ({ project }) => (exported = new Set(project.getReflectionsByKind(VALUES)));
  converter.on(Converter.EVENT_RESOLVE_BEGIN, noteExported, Infinity);
  converter.on(Converter.EVENT_RESOLVE_BEGIN, listKeys, 1000);
  converter.on(Converter.EVENT_RESOLVE_BEGIN, (context) => removePrivateValues(context, exported), 1000);
  converter.on(Converter.EVENT_RESOLVE_BEGIN, shareMethodComments, 1000);
}
