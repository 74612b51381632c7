// Flattens a build's type declarations into facts: what each place, such as "Dirfile.read(1).frames", may hold.
// Removing or narrowing anything loses a fact; adding or widening loses none.
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { ROOT } from '../support/paths.mjs';

const ENTRY_POINTS = {
  'getdata-wasm': 'index',
  'getdata-wasm/c': 'c',
  'getdata-wasm/conformance': 'conformance',
  'getdata-wasm/promises': 'promises',
};
const DISCRIMINANTS = ['type', 'field_type'];
const MOST_TAG_VALUES = 4;

const isPrivate = (declaration) => declaration && ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Private;
const isPublic = ({ name, valueDeclaration }) => !/^#|^prototype$/.test(name) && !isPrivate(valueDeclaration);
const isOptional = (member) => (member.flags & ts.SymbolFlags.Optional) !== 0;

class Flattener {
  facts = new Map();

  constructor(checker, folder, exported) {
    Object.assign(this, { checker, folder, exported });
  }

  note(where, what) {
    this.facts.set(where, (this.facts.get(where) ?? new Set()).add(what));
  }

  isOurs(symbol) {
    return symbol?.declarations?.some((node) => node.getSourceFile().fileName.startsWith(this.folder)) ?? true;
  }

  /** An exported type is flattened once, under its own name. */
  refer(where, type, within) {
    const symbol = type.aliasSymbol ?? type.symbol;
    if (this.exported.has(symbol) || within.includes(type)) this.note(where, symbol.name);
    else this.flatten(where, type, [...within, type]);
  }

  flatten(where, type, within) {
    const { checker } = this;
    if (type.isUnion()) {
      for (const member of type.types) this.refer(where + this.tagOf(member), member, within);
    } else if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) {
      this.note(where, checker.typeToString(type).replaceAll('"', "'"));
    } else if (checker.isTupleType(type) || (type.flags & ts.TypeFlags.Object && this.isBuiltIn(type))) {
      const name = type.symbol?.name ?? 'tuple';
      this.note(where, name);
      if (ArrayBuffer.isView(globalThis[name]?.of?.())) return;
      checker.getTypeArguments(type).forEach((argument, at) => this.refer(`${where}<${at}>`, argument, within));
    } else {
      this.flattenObject(where, type, within);
    }
  }

  isBuiltIn(type) {
    return !(type.objectFlags & ts.ObjectFlags.Mapped) && !this.isOurs(type.symbol);
  }

  tagOf(type) {
    const tag = DISCRIMINANTS.map((name) => type.getProperty(name)).find(Boolean);
    const tagType = tag && this.checker.getTypeOfSymbol(tag);
    const values = (tagType?.types ?? [tagType]).filter((member) => member?.isLiteral()).map(({ value }) => value);
    // With more values it is an option that happens to be called "type".
    return values.length > 0 && values.length <= MOST_TAG_VALUES ? `[${values.sort()}]` : '';
  }

  flattenObject(where, type, within) {
    const { checker } = this;
    const members = type.getProperties().filter((member) => isPublic(member) && this.isOurs(member));
    for (const member of members) {
      const name = `${where}.${member.name.replace(/^__(@\w+)@\d+$/, '$1')}`;
      const declarations = member.declarations ?? [];
      if (declarations.some(ts.isSetAccessor)) this.note(name, 'can be set');
      this.refer(name, checker.getTypeOfSymbol(member), within);
    }
    // A new required member narrows what callers may pass.
    if (/Options$|Changes|^NewEntry|\(\d+\)$/.test(where)) {
      const required = members.filter((member) => !isOptional(member)).map(({ name }) => name);
      this.note(where, `requires [${required.sort()}]`);
    }
    for (const index of checker.getIndexInfosOfType(type)) this.refer(`${where}[]`, index.type, within);
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      this.flattenSignature(where, signature, within);
    }
  }

  flattenSignature(where, signature, within) {
    const { checker } = this;
    if (isPrivate(signature.declaration)) return;
    const parameters = checker.getExpandedParameters(signature)[0];
    for (let count = signature.minArgumentCount; count <= parameters.length; count++) {
      this.note(where, `takes ${count}`);
    }
    parameters.forEach((parameter, at) => this.refer(`${where}(${at})`, checker.getTypeOfSymbol(parameter), within));
    this.refer(`${where}()`, signature.getReturnType(), within);
  }

  flattenExport(name, symbol) {
    this.note(symbol.flags & ts.SymbolFlags.Value ? 'values' : 'types', name);
    // The values of the constants are GetData's, and test/c/header.test.mjs compares them with its header.
    if (/^GD_[A-Z0-9_]+$/.test(name)) return;
    if (symbol.flags & ts.SymbolFlags.Value) this.flatten(name, this.checker.getTypeOfSymbol(symbol), []);
    if (symbol.flags & ts.SymbolFlags.Type) this.flatten(name, this.checker.getDeclaredTypeOfSymbol(symbol), []);
  }
}

/** The facts of each entry point of the build in `folder`. Types in `known` are named; by default, all exported. */
export function surfaceOf(folder, known) {
  const fileOf = (name) => path.join(folder, `${name}.d.cts`);
  // An earlier release has fewer entry points.
  const entryPoints = Object.entries(ENTRY_POINTS).filter(([entryPoint, name]) =>
    known ? entryPoint in known : fs.existsSync(fileOf(name)),
  );
  const files = entryPoints.map(([, name]) => fileOf(name));
  const program = ts.createProgram(files, {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
    typeRoots: [path.join(ROOT, 'node_modules/@types')],
    types: ['node'],
  });
  const checker = program.getTypeChecker();
  const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);

  const surfaces = entryPoints.map(([entryPoint, name]) => {
    const exports = checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(fileOf(name))))
      .filter((symbol) => !known || [known[entryPoint].values, known[entryPoint].types].flat().includes(symbol.name));
    const flattener = new Flattener(checker, folder, new Set(exports.map(resolved)));
    for (const symbol of exports) flattener.flattenExport(symbol.name, resolved(symbol));
    return [
      entryPoint,
      Object.fromEntries([...flattener.facts].map(([where, all]) => [where, [...all].sort()]).sort()),
    ];
  });
  return Object.fromEntries(surfaces);
}
