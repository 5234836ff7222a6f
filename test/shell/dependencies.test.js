// Values from Node and from packages with declarations are shown by the names that an importer would write.
import t from 'tap';
import { analyze } from '../../dist/analyzer/index.js';
import { buildDeclarations } from '../../dist/reporters/annotate/dts/build.js';
import { compileErrors } from '../support/compile.js';
import { scratch } from '../support/scratch.js';

const FILES = {
  'package.json': {},
  'node_modules/core/index.d.ts': `
    export interface Request<Query = { page: string }> { query: Query }
    export interface Reply { status: number }
    export interface Server {
      route<Query = { page: string }>(handler: (request: Request<Query>) => void): void;
      ask<Result = Reply>(): Result;
      map<Result = Reply>(make: () => Result): Result;
    }`,
  'node_modules/web/index.d.ts': `
    import { Server } from 'core';
    interface Levels { info(text: string): void }
    interface Children { child(): Log }
    declare class Hidden { size: number }
    export type Log<Level = string> = Levels & Children;
    export function serve(): Server;
    export function log(): Log;
    export { Hidden as Pool };`,
  'node_modules/web/socket.d.ts': 'declare class Socket { close(): void }\nexport = Socket;',
  'users.ts': `
    export interface User { id: number; name: string; friends: User[] }
    export declare function find(): User;`,
  'index.js': `
    const web = require('web');
    const Socket = require('web/socket');
    function answer(request, response) { response.end(request.url); }
    require('node:http').createServer(answer);
    function list(request) { return request.query.page; }
    web.serve().route(list);
    exports.ask = () => web.serve().ask();
    exports.map = () => web.serve().map(() => 1);
    exports.log = () => web.log();
    exports.pool = () => new web.Pool();
    exports.socket = () => new Socket();
    exports.output = () => process.stdout;
    exports.user = () => require('./users').find();`,
};

t.test('a component gets its props from their uses, through the components that it renders', async (t) => {
  const cwd = scratch(t, {
    'node_modules/view/index.d.ts': `
      export interface Rendered { key: string }
      export function createElement(tag: string): Rendered;
      export class Widget { constructor(props: object) }`,
    'list.jsx': `
      import { Widget } from 'view';
      const Row = ({ label }) => <li>{label.trim()}</li>;
      export function List({ title, hidden, onPick }) {
        return hidden ? null : <ul onClick={onPick}><Row label={title} /></ul>;
      }
      export class Plain extends Widget {}`,
  });
  const { types } = analyze({ cwd });
  const [{ text }] = buildDeclarations(types.modules(), types.declared);
  t.match(text, 'List(props: { title: string; hidden?: boolean; onPick: Function }): Rendered | null;');
  t.match(text, 'export class Plain extends Widget {}');
});

t.test('a default export that the code assigns as the whole module can be called as either', async (t) => {
  const findingsWith = (code) =>
    analyze({
      cwd: scratch(t, {
        'package.json': {},
        'node_modules/kind/index.d.ts': 'export default function kindOf(value: unknown): string;',
        'node_modules/kind/index.js': code,
        'index.js': "require('kind')(1).trim();",
      }),
    }).findings;
  t.same(findingsWith('module.exports = (value) => typeof value;'), []);
  t.match(findingsWith('exports.default = (value) => typeof value;'), [{ rule: 'not-callable' }]);
});

t.test('declared types keep their names', async (t) => {
  const cwd = scratch(t, FILES);
  const { functions, types } = analyze({ cwd, paths: ['index.js'] });
  const named = functions.filter(({ name }) => name).map(({ name, signature }) => [name, signature]);
  t.same(Object.fromEntries(named), {
    answer: "(request: import('node:http').IncomingMessage, response: import('node:http').ServerResponse) => void",
    list: "(request: import('core').Request<{ page: string }>) => string",
    ask: "() => import('core').Reply",
    map: '() => number',
    log: "() => import('web').Log",
    pool: "() => import('web').Pool",
    socket: "() => import('web/socket')",
    output: '() => NodeJS.WriteStream',
    user: '() => User',
  });
  const [{ path, text }] = buildDeclarations(types.modules(), types.declared);
  t.match(text, "import WebSocket = require('web/socket');");
  t.same(compileErrors(cwd, { [path]: text }, ['node']), []);
});
