// The API reference. It is made from the built declarations, so that it shows what users' editors show.
// `npm run docs` writes it, and `npm run lint` fails on any of the problems that `validation` looks for.

/** @type {import('typedoc').TypeDocOptions} */
export default {
  entryPoints: ['index', 'c', 'promises', 'tools', 'conformance'].map((name) => `dist/lib/${name}.d.cts`),
  tsconfig: 'scripts/tsconfig.docs.json',
  out: 'build/api',
  readme: 'none',
  includeVersion: true,
  sortEntryPoints: false,
  disableSources: true,
  // Members that are inherited from JavaScript's own classes, such as an error's `stack`, are not ours to document.
  excludeExternals: true,
  // A public type may be built from one that is not exported. The second plugin gives that one a page, and checks it.
  plugin: ['./scripts/typedoc-plugin.mjs', 'typedoc-plugin-missing-exports'],
  placeInternalsInOwningModule: true,
  validation: { notDocumented: true, invalidLink: true },
  requiredToBeDocumented: ['Function', 'Class', 'Interface', 'TypeAlias', 'Variable', 'Method', 'Accessor', 'Property'],
  treatWarningsAsErrors: true,
};
