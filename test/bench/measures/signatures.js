// Declarations generated from source without comments, against those on DefinitelyTyped.
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { parseProgram } from '../../oracle/probes.js';
import { sourcesIn } from '../../oracle/run.js';
import { compile, errorsIn } from '../compiler.js';
import { mean, share } from '../figures.js';
import { gradeSlots } from '../grade.js';
import { softtypeOutput } from '../softtype.js';
import { installed, read } from '../store.js';
import { inferredFromUsage, typescriptDeclarations } from '../typescript.js';

const GRADES = ['right', 'partly', 'wrong', 'any', 'missing'];

function blankComments(folder) {
  for (const file of sourcesIn(folder)) {
    let text = read(folder, file);
    for (const { start, end } of parseProgram(text).comments.reverse())
      text = text.slice(0, start) + text.slice(start, end).replace(/[^\n]/g, '') + ' ' + text.slice(end);
    fs.writeFileSync(path.join(folder, file), text);
  }
}

function gradeOutput({ folder, entry, types }, out) {
  fs.copyFileSync(path.join(folder, 'package.json'), path.join(out, 'package.json'));
  const referenceFolder = installed(types);
  const files = [path.join(referenceFolder, 'index.d.ts'), path.join(out, entry.replace(/\.([cm]?)js$/, '.d.$1ts'))];
  const program = compile(files, { skipLibCheck: false, moduleDetection: ts.ModuleDetectionKind.Auto });
  const checker = program.getTypeChecker();
  const [reference, generated] = files.map((file) => {
    const symbol = program.getSourceFile(file)?.symbol;
    return symbol && checker.getTypeOfSymbol(checker.resolveExternalModuleSymbol(symbol));
  });
  const slots = gradeSlots(checker, referenceFolder, reference, generated);
  const shareOf = (grade) => share(slots.filter((slot) => slot === grade).length, slots.length);
  return {
    compiles: generated && errorsIn(program, out).length === 0 ? 100 : 0,
    ...Object.fromEntries(GRADES.map((grade) => [grade, shareOf(grade)])),
  };
}

export const signatures = {
  section: 'libraries',
  totals: Object.fromEntries(['compiles', ...GRADES].map((key) => [key, mean])),
  measure(subject) {
    const { folder, entry } = subject;
    blankComments(folder);
    return {
      softtype: gradeOutput(subject, softtypeOutput(folder, ['annotate', entry, '--to', 'dts'])),
      'TypeScript 6': gradeOutput(subject, typescriptDeclarations(6, folder, entry)),
      'TypeScript 6, infer': gradeOutput(subject, typescriptDeclarations(6, inferredFromUsage(folder, 'js'), entry)),
      'TypeScript 7': gradeOutput(subject, typescriptDeclarations(7, folder, entry)),
    };
  },
};
