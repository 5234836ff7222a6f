// Widens the declarations until they take the calls in the package's own examples, and writes those calls out for the compiler.
import path from 'node:path';
import type * as Parser from '@babel/parser';
import type { Statement } from '@babel/types';
import type { Analysis } from '../../../../analyzer/analysis.js';
import { load } from '../../../../analyzer/project/load.js';
import type { SourceFile } from '../../../../analyzer/project/model.js';
import { asObject } from '../../../../analyzer/types/algebra/graph.js';
import { objectOf } from '../../../../analyzer/types/algebra/build.js';
import type { Member } from '../../../../analyzer/types/algebra/model.js';
import { stringLiteral } from '../../../../analyzer/types/naming/words.js';
import type { ModuleType } from '../../../../analyzer/types/read/module-type.js';
import { Evaluator } from './evaluate.js';
import { findExamples, type Example, type ExamplePackage } from './find.js';
import { ANY_SAMPLE, MODULE_PREFIX, ours, type Sample } from './sample.js';
import { Uses } from './uses.js';

export interface Trials {
  /** The lines that the statements need before them. */
  preamble: string[];
  /** Each distinct call, as one line, with the first place that has it. */
  statements: Map<string, string>;
}

const MAX_STATEMENTS = 3000;

function parsed(code: string): Statement[] | undefined {
  const { parse } = load('@babel/parser') as typeof Parser;
  try {
    const options = { sourceType: 'unambiguous', errorRecovery: true, allowAwaitOutsideFunction: true } as const;
    return parse(code, { ...options, plugins: ['jsx', 'typescript'] }).program.body;
  } catch {
    return undefined;
  }
}

/** A document's code may have ellipses, or output between its statements. What parses by itself is kept. */
function statementsIn(code: string, isDocument: boolean): { node: Statement; line: number }[] {
  const text = isDocument ? code.replace(/(?:\.\.\.|…)(?![\w$[({])/g, '') : code;
  const whole = parsed(text);
  if (whole || !isDocument) return (whole ?? []).map((node) => ({ node, line: 0 }));
  let line = 0;
  return text.split(/(?<=\n)(?=[\w$>])/).flatMap((part) => {
    const found = (parsed(part.replace(/^> /, '')) ?? []).map((node) => ({ node, line }));
    line += part.split('\n').length - 1;
    return found;
  });
}

/** An ES module's exports, with those that it passes on. They are the very records that are declared. */
function exportsOf(
  module: ModuleType,
  modules: readonly ModuleType[],
  seen = new Set<ModuleType>(),
): Map<string, Member> {
  const members = new Map<string, Member>(module.exports.map((value) => [value.name, value]));
  for (const { file, binding } of seen.has(module) ? [] : (module.reexports ?? [])) {
    const target = modules.find((it) => it.file === file);
    for (const [name, member] of target ? exportsOf(target, modules, new Set([...seen, module])) : []) {
      if (binding ? name === binding.imported : name !== 'default') members.set(binding?.exported ?? name, member);
    }
  }
  return members;
}

const withoutEnding = (file: string): string => file.replace(/\.[cm]?js$/, '').replace(/[\\/]index$/, '');
const letters = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');

class Learner {
  readonly trials: Trials = {
    preamble: [`declare const ${ANY_SAMPLE.text}: any;`, 'declare function awaited<T>(value: T): Awaited<T>;'],
    statements: new Map(),
  };
  /** By path, without the ending that an import may leave out. */
  private readonly samples = new Map<string, Sample>();
  private readonly uses: Uses;

  constructor(
    private readonly analysis: Analysis,
    modules: readonly ModuleType[],
    entries: ReadonlyMap<SourceFile, ModuleType>,
  ) {
    this.uses = new Uses(analysis.types.declared);
    for (const [file, module] of entries) {
      const name = `${MODULE_PREFIX}${this.samples.size}`;
      const specifier = stringLiteral(`./${file.name}`);
      this.trials.preamble.push(
        file.format === 'esm' ? `import * as ${name} from ${specifier};` : `import ${name} = require(${specifier});`,
      );
      this.samples.set(
        withoutEnding(file.path),
        ours(module.assigned?.type ?? objectOf(exportsOf(module, modules)), name),
      );
    }
  }

  learn(from: ExamplePackage, example: Example): void {
    const [sole, other] = this.samples.values();
    const main = this.samples.get(withoutEnding(from.main ?? from.folder)) ?? (other ? ANY_SAMPLE : sole);
    let firstLine = 0;
    const evaluator = new Evaluator({
      declared: this.analysis.types.declared,
      uses: this.uses,
      isDocument: example.isDocument,
      moduleAt: (specifier) => {
        const isNamed = from.name !== '' && `${specifier}/`.startsWith(`${from.name}/`);
        if (!isNamed && !specifier.startsWith('.')) return ANY_SAMPLE;
        const target = withoutEnding(
          isNamed
            ? path.join(from.folder, specifier.slice(from.name.length))
            : path.resolve(example.path, '..', specifier),
        );
        return target === from.folder ? main : (this.samples.get(target) ?? ANY_SAMPLE);
      },
      valueNamed: (name) =>
        example.isDocument && main.kind === 'ours' ? this.implied(name, main, from.name) : ANY_SAMPLE,
      report: (statement, node) => {
        const { statements } = this.trials;
        const text = statement.replace(/\/\*\d+\*\//g, '');
        if (statements.size < MAX_STATEMENTS && !statements.has(text))
          statements.set(text, `${example.name}:${firstLine + (node.loc?.start.line ?? 1) - 1}`);
      },
    });
    for (const piece of example.pieces) {
      for (const { node, line } of statementsIn(piece.code, example.isDocument)) {
        firstLine = piece.line + line;
        evaluator.statement(node);
      }
    }
  }

  /** A document calls the package by its name, and its exports by theirs, without importing them. */
  private implied(name: string, main: Sample & { kind: 'ours' }, packageName: string): Sample {
    const bare = packageName.replace(/^@.*\//, '');
    const object = asObject(main.type);
    const names = [bare, bare.replace(/^(?:node|js)-|[.-]?js$/g, ''), object?.constructorOf?.name ?? ''].map(letters);
    if (this.analysis.types.declared.hasGlobal(name) || letters(name) === '') return ANY_SAMPLE;
    if (object?.members.has(name)) return this.uses.read(main, name);
    if (!names.includes(letters(name))) return ANY_SAMPLE;
    const isDefault =
      object?.members.has('default') &&
      object.calls.length + object.constructs.length === 0 &&
      object.members.size === 1;
    return isDefault ? this.uses.read(main, 'default') : main;
  }
}

/** The types of `modules` must be simplified. They are changed in place. */
export function learnFromExamples(modules: readonly ModuleType[], analysis: Analysis, cwd: string): Trials {
  const files = new Map(analysis.files.map((file) => [file.name, file]));
  const entries = new Map(
    modules.filter(({ isPublic, isScript }) => isPublic && !isScript).map((it) => [files.get(it.file)!, it]),
  );
  const learner = new Learner(analysis, modules, entries);
  const [entry] = entries.keys();
  const found = entry && findExamples(cwd, entry, analysis.files, analysis.types.usageFiles);
  for (const example of found?.examples ?? []) learner.learn(found, example);
  return learner.trials;
}
