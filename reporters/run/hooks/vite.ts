// `softtype/vite`: the plugin for Vitest, and for whatever else Vite runs in Node. Outside a run it does nothing.
import { currentSession } from '../session.js';
import { watchedText } from './watched-text.js';

interface Plugin {
  name: string;
  enforce: 'pre';
  apply: 'serve';
  transform(source: string, id: string, options?: { ssr?: boolean }): { code: string; map: null } | undefined;
}

export default function softtype(): Plugin {
  const session = currentSession();
  return {
    name: 'softtype',
    enforce: 'pre',
    apply: 'serve',
    transform(source, id, options) {
      // Vitest also runs in Node what it compiles for a simulated page.
      const code = session && (options?.ssr || process.env.VITEST) && watchedText(session, id, source);
      // No line has moved.
      return code ? { code, map: null } : undefined;
    },
  };
}
