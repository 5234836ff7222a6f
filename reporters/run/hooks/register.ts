// `node --import softtype/register`: a run that this process leads, and adds to the profile when it exits.
import fs from 'node:fs';
import path from 'node:path';
import { causeOf } from '../../../analyzer/project/errors.js';
import { load } from '../../../analyzer/project/load.js';
import { closeSession, currentSession, DEFAULT_PROFILE, environmentOf, openSession, PRELOAD } from '../session.js';
import type * as Preload from './preload.js';
import { loadTools } from './watched-text.js';

const isLeader = !currentSession();
if (isLeader) Object.assign(process.env, environmentOf(openSession(false)));
const { recorder } = load(PRELOAD) as typeof Preload;

if (isLeader) {
  const session = currentSession()!;
  const file = path.resolve(process.env.SOFTTYPE_PROFILE || DEFAULT_PROFILE);
  process.on('exit', () => {
    try {
      recorder?.flush(true);
      const { addToProfile, collect } = loadTools();
      addToProfile(file, collect(session).profile, session);
      closeSession(session);
    } catch (error) {
      fs.writeSync(2, `softtype: ${causeOf(error)}\n`);
    }
  });
}
