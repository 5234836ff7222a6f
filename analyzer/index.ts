import type { Analysis, AnalyzeOptions } from './analysis.js';

export function analyze(_options: AnalyzeOptions): Analysis {
  throw new Error('The inference engine is not part of this build.');
}
