import fs from 'node:fs';
import path from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { causeOf, UserError } from '../../analyzer/project/errors.js';
import type { SourceFile } from '../../analyzer/project/model.js';
import { SOURCE_EXTENSIONS, statOf } from '../../analyzer/project/paths.js';

/** Writes all of a report or none of it, and never over source code. */
export function saveReport(file: string, text: string, sources: readonly SourceFile[]): void {
  const existing = statOf(file);
  if (existing?.isFile()) {
    const real = fs.realpathSync.native(file);
    if (SOURCE_EXTENSIONS.includes(path.extname(real)) || sources.some((source) => source.path === real)) {
      throw new UserError(`${file} is source code, and is not overwritten with a report.`);
    }
  }
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    // A device or a pipe is written to, since an atomic write would replace it.
    if (existing && !existing.isFile()) fs.writeFileSync(file, text);
    else writeFileAtomic.sync(file, text);
  } catch (error) {
    throw new UserError(`Cannot write ${file}: ${causeOf(error)}.`);
  }
}
