// One analysis for the ESLint plugin, in a process of its own: a question on standard input, and the answer on standard output.
import fs from 'node:fs';
import v8 from 'node:v8';
import { describeFailure } from '../failure.js';
import { Analyst } from '../live/analyst.js';
import type { Answer, Question } from '../live/tasks.js';

export type Outcome = Pick<Answer, 'findings' | 'risks' | 'files'> | { failure: string };

const analyst = new Analyst(() => {});
const outcome: Outcome = await analyst.ask('solve', v8.deserialize(fs.readFileSync(0)) as Question).then(
  ({ findings, risks, files }) => ({ findings, risks, files }),
  (error: unknown) => ({ failure: describeFailure(error) }),
);
analyst.stop();
process.stdout.write(v8.serialize(outcome));
