// `annotate --to ts` turns the JSDoc that is there into TypeScript.
import t from 'tap';
import { annotate, compile, copyOf, run } from './support.js';

const folder = copyOf(t, 'documented');
const before = run(folder);
const { texts, summary } = await annotate(folder, 'ts');
const [main, queue] = [texts['main.ts'], texts['queue.ts']];

t.match(queue, ' * A piece of work.\n */\ninterface Job {\n  /** The key. */\n  id: string;');
t.match(queue, 'tries?: number[] | null;');
t.match(queue, 'type Listener = (job: Job) => void;');
t.match(queue, 'class Queue<T = any> {\n  declare private items: T[];');
t.match(
  queue,
  ' * @param item The newcomer.\n   */\n  add(item: T, options?: { accepts?: (arg0: T) => boolean }): number {',
);
t.match(queue, 'protected size()');
t.match(
  queue,
  'function pick(value: string): string;\nfunction pick(value: number): number;\nfunction pick(value: string | number)',
);
t.match(main, "const jobs: import('./queue').Job[] =");
t.match(main, "const first = queue.take() as import('./queue').Job;");
t.notMatch(main + queue, /@(type|template|private|overload|returns)/);
t.match(summary, '0 @ts-expect-error');
t.same(compile(folder, 'ts', Object.keys(texts)), []);
t.same(run(folder), before);
