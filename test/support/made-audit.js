// Audits put together by hand, which test the reporters apart from the inference.
import { placeAt } from '../../dist/analyzer/project/source/lines.js';

export function madeFile(name, text) {
  const file = { name, path: `/${name}`, text, format: 'commonjs', role: 'own' };
  /** The place of `code`, where it is followed by `after`. */
  file.at = (code, after = '') => {
    const start = text.indexOf(code + after);
    return placeAt(file, start, start + code.length);
  };
  return file;
}

export function madeFinding(place, fields = {}) {
  return {
    ...place,
    rule: 'nullish-access',
    severity: 'warning',
    message: 'item may be undefined',
    trace: [],
    ...fields,
  };
}

export function madeAudit(files, parts = {}) {
  const counts = { safe: 0, contract: 0, unproven: 0, warning: 0, error: 0, dead: 0 };
  for (const { verdict } of parts.sites ?? []) counts[verdict]++;
  const lists = {
    sites: [],
    guards: [],
    assertions: [],
    functions: [],
    findings: [],
    risks: [],
    limits: [],
    causes: [],
    typeDefinitions: [],
  };
  const summary = { files: files.length, sites: counts };
  const analysis = { environment: 'node', files, summary, unseen: { gaps: [] }, typesIn: () => [], ...lists, ...parts };
  return { analysis, findings: analysis.findings, risks: analysis.risks, silenced: 0, known: 0 };
}

const CART = `function priceOf(items, id, tax) {
  if (typeof id !== 'string') return 0;
  const item = items.find((one) => one.id === id);
  return item.price * tax.rate;
}
`;

/** A little of everything that an analysis holds. */
export function cartAudit({ name = 'cart.js', before = '', message = 'item may be undefined' } = {}) {
  const cart = madeFile(name, before + CART);
  const clean = madeFile('clean.js', "'a'.length;\n");
  const site = (place, verdict) => ({ ...place, kind: 'property', verdict });
  const [item, tax] = [site(cart.at('item', '.price'), 'warning'), site(cart.at('tax', '.rate'), 'unproven')];
  const trace = [{ ...cart.at('items.find'), message: 'find() may return undefined' }];
  const params = [{ name: 'items', type: 'Item[]', kinds: ['array'] }];
  return madeAudit([cart, clean], {
    sites: [site(cart.at('items', '.find'), 'safe'), item, tax, site(clean.at("'a'"), 'safe')],
    findings: [madeFinding(cart.at('item', '.price'), { message, trace, related: [cart.at('one', '.id')] })],
    guards: [
      {
        ...cart.at("typeof id !== 'string'"),
        test: 'truthy',
        outcome: false,
        removable: true,
        reason: 'id is always a string',
      },
    ],
    functions: [
      {
        ...cart.at('function'),
        name: 'priceOf',
        signature: '(items: Item[]) => number',
        params,
        returns: { type: 'number', kinds: ['number'] },
      },
      {
        ...cart.at('(one)'),
        name: 'Shop.prototype.matches',
        signature: '() => boolean',
        params: [],
        returns: { type: 'boolean', kinds: ['boolean'] },
      },
    ],
    typeDefinitions: [
      { name: 'Item', text: 'interface Item { price: Money }' },
      { name: 'Money', text: 'type Money = number;' },
    ],
    limits: [{ ...cart.at('tax'), reason: 'a budget was spent' }],
    causes: [{ ...cart.at('tax'), reason: 'tax comes from outside', remedy: 'Pass --closed.', sites: [tax] }],
    typesIn: (file) => (file === name ? [{ range: item.range, type: 'Item | undefined' }] : []),
    explain: (_, line) =>
      line === item.line
        ? [{ ...item, type: 'Item | undefined', sites: [{ site: item, routes: [{ value: 'undefined', trace }] }] }]
        : [],
  });
}
