import fs from 'node:fs';

const STYLES = ['node_modules/uplot/dist/uPlot.min.css', 'src/viewer/page/style.css'];

/**
 * Puts the viewer's styles beside its script. Both go inside an HTML element, which certain text would end early.
 * @type {import('rollup').Plugin}
 */
export const pageStyles = {
  name: 'page-styles',
  generateBundle(_, bundle) {
    const source = STYLES.map((file) => fs.readFileSync(file, 'utf8')).join('\n');
    if ([source, ...Object.values(bundle).map(({ code }) => code)].some((text) => /<\/(script|style)|<!--/i.test(text)))
      this.error("the viewer's script or styles have text that cannot go inside an HTML element");
    this.emitFile({ type: 'asset', fileName: 'viewer-page.css', source });
  },
};
