// The hook for ES modules. Before Node 22.15 it runs in a thread of its own.
import type { LoadFnOutput, LoadHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import { currentSession } from '../session.js';
import { watchedText } from './watched-text.js';

const session = currentSession();

export function withProbes(url: string, loaded: LoadFnOutput): LoadFnOutput {
  const { format, source } = loaded;
  if (!session || format !== 'module' || !source || !url.startsWith('file:')) return loaded;
  const text = typeof source === 'string' ? source : new TextDecoder().decode(source);
  return { ...loaded, source: watchedText(session, fileURLToPath(url), text) ?? source };
}

export const load: LoadHook = async (url, context, nextLoad) => withProbes(url, await nextLoad(url, context));
