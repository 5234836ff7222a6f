// What the analyst's thread can be asked to do. It keeps its last analysis, and answers with plain data.
import { parentPort } from 'node:worker_threads';
import type { Surroundings } from '../../analyzer/alone/surroundings.js';
import type { Analysis, AnalysisOptions } from '../../analyzer/analysis.js';
import { analyze } from '../../analyzer/index.js';
import { type Config, readConfig, withConfig } from '../../analyzer/policy/config.js';
import { type Standing, standingOf } from '../../analyzer/policy/findings.js';
import { allowsDeepImports, Manifests } from '../../analyzer/project/discover/manifest.js';
import { UserError } from '../../analyzer/project/errors.js';
import type { Range, SourceFile } from '../../analyzer/project/model.js';
import type { Site } from '../../analyzer/verdicts/model.js';
import { describeUnseen } from '../../reporters/check/unseen.js';
import { type NeedlessTest, needlessTestsIn, removalOf } from '../../reporters/editor/guards.js';
import type { Edit } from '../../reporters/editor/shift.js';
import { type Typing, typingOf } from '../../reporters/editor/typing.js';
import { check, type CheckFlags } from '../commands/check.js';
import { describeFailure } from '../failure.js';
import { notify, send } from '../terminal.js';

const PROGRESS_MILLISECONDS = 200;

export type Question = Pick<AnalysisOptions, 'paths' | 'closed' | 'unsaved'> & { cwd: string };

/** What an open file needs besides its findings. */
export interface Details {
  surroundings: Surroundings;
  sites: Site[];
}

export interface Answer extends Standing {
  config: Config;
  files: readonly SourceFile[];
  notices: string[];
  /** For the files whose text came with the question, by name. */
  details: Map<string, Details>;
}

export class Tasks {
  private last: { analysis: Analysis; options: AnalysisOptions & Question; forGuards?: Analysis } | undefined;

  solve(question: Question): Answer {
    this.last = undefined;
    const config = readConfig(question.cwd);
    const options = withConfig({ ...question, onProgress: throttledProgress(), onFailure: notify }, config);
    const analysis = analyze(options);
    const standing = standingOf(analysis, config);
    if (analysis.lacksFindings) throw new UserError('An internal failure has lost the findings.');
    this.last = { analysis, options };
    const { files } = analysis;
    const notices = [...analysis.notices, ...describeUnseen(analysis.unseen)];
    const open = files.filter(({ path }) => question.unsaved?.has(path));
    return {
      ...standing,
      config,
      files,
      notices,
      details: new Map(open.map(({ name }) => [name, this.details(name)])),
    };
  }

  details(name: string): Details {
    const { analysis } = this.last!;
    return { sites: analysis.sites.filter(({ file }) => file === name), surroundings: analysis.surroundingsOf(name) };
  }

  typing(name: string): Typing {
    const { analysis } = this.last!;
    return typingOf(
      analysis,
      analysis.files.find((file) => file.name === name)!,
    );
  }

  needlessTests(name: string): NeedlessTest[] {
    const candidates = needlessTestsIn(this.last!.analysis, name);
    return candidates.length > 0 ? needlessTestsIn(this.analysisForGuards(), name) : [];
  }

  removal(name: string, range: Range): Edit | undefined {
    return removalOf(this.analysisForGuards(), name, range);
  }

  /** Prints the report of `check`, and gives the paths of the files that it is about. */
  check(paths: string[], flags: CheckFlags): Promise<string[]> {
    return check(paths, flags).then(({ analysis }) => analysis.files.map(({ path }) => path));
  }

  /** As for the `guards` command, a test is needless only if no import of a single file can need it. */
  private analysisForGuards(): Analysis {
    const last = this.last!;
    const manifests = new Manifests(last.options.cwd, []);
    const isOpenByFile = ({ path }: SourceFile): boolean => {
      const manifest = manifests.packageOf(path);
      return manifest !== undefined && allowsDeepImports(manifest);
    };
    return (last.forGuards ??= last.analysis.files.some(isOpenByFile)
      ? analyze({ ...last.options, deepImports: true })
      : last.analysis);
  }
}

function throttledProgress(): (activity: string) => void {
  let due = 0;
  return (activity) => {
    if (performance.now() < due) return;
    due = performance.now() + PROGRESS_MILLISECONDS;
    send({ kind: 'progress', activity });
  };
}

export interface Request {
  task: keyof Tasks;
  args: unknown[];
}

export type Reply = { kind: 'result'; result: unknown } | { kind: 'failure'; text: string };

/** Answers the requests of the thread that started this one, in order. */
export function serve(): void {
  const tasks = new Tasks();
  const reply = (message: Reply): void => parentPort!.postMessage(message);
  let queue = Promise.resolve();
  parentPort!.on('message', ({ task, args }: Request) => {
    queue = queue
      .then((): unknown => Reflect.apply(tasks[task], tasks, args))
      .then((result) => reply({ kind: 'result', result }))
      .catch((error: unknown) => reply({ kind: 'failure', text: describeFailure(error) }));
  });
}
