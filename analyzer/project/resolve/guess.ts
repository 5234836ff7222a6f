// The files that an import may name, where no resolver can say: its alias or extension is set out of sight.
import path from 'node:path';

/** `Button.ios.js` and `button/index.js` are both `button`. */
function stemOf(file: string): string {
  const name = file.replaceAll(path.sep, '/').toLowerCase();
  return name.replace(/(?<=[^/])\.[^/]*$/, '').replace(/\/index$/, '');
}

/** A test of whether a file could be the target of an import that was not resolved. */
export function couldBeNamedBy(specifier: string, importer: string): (file: string) => boolean {
  const written = specifier.replace(/^.*!|\?.*$/g, '');
  if (written.startsWith('.')) {
    const target = stemOf(path.resolve(importer, '..', written));
    return (file) => stemOf(file) === target;
  }
  // The first part may be an alias for any folder. Alone, it is likely to be named after what it stands for.
  const [first, ...rest] = stemOf(written).split('/');
  const ending = rest.length > 0 ? rest.join('/') : first.replace(/^[@~#$]+/, '');
  if (ending === '') return (file) => path.basename(file).startsWith('index.');
  return (file) => stemOf(file).endsWith(`/${ending}`);
}
