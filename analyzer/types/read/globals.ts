// The globals that classic scripts define: their top-level names, and what they store in the global object.
import { NOTHING, union, type Value } from '../../solver/index.js';
import { is, type SsaModule } from '../../ssa/form.js';
import { isBindingName } from '../naming/words.js';
import type { Reader } from './reader.js';

interface Write {
  script: SsaModule;
  name: string;
  declares: boolean;
  value: Value;
}

function writesOf(reader: Reader, script: SsaModule): Write[] {
  const [global] = reader.solve.solver.library.globalsOf(script.file);
  return script.functions.flatMap((code) =>
    code.code.flatMap((atom): Write[] => {
      const input = (index: number): Value => (atom.inputs[index] ? reader.valueAt(code, atom.inputs[index]) : NOTHING);
      if (is(atom, 'writeGlobal')) return [{ script, ...atom.op, value: input(0) }];
      if (!is(atom, 'store') || typeof atom.op.name !== 'string' || !input(0).objects.includes(global)) return [];
      return [{ script, name: atom.op.name, declares: false, value: input(1) }];
    }),
  );
}

/**
 * A global belongs to the first script that declares it, or else to the first that sets it. It holds what the scripts
 * write: whoever uses the declarations has loaded them.
 */
export function globalsOf(reader: Reader, scripts: readonly SsaModule[]): Map<SsaModule, Map<string, Value>> {
  // The DOM declares `name` as a constant, which is no member of the global object's type.
  const isTaken = (name: string): boolean => name === 'name' || reader.solve.declared.hasGlobal(name);
  const globals = new Map(scripts.map((script) => [script, new Map<string, Value>()]));
  const homes = new Map<string, Map<string, Value>>();
  const writes = scripts.flatMap((script) => writesOf(reader, script));
  for (const { script, name, value } of writes.sort((a, b) => Number(b.declares) - Number(a.declares))) {
    if (!isBindingName(name) || isTaken(name)) continue;
    const home = homes.get(name) ?? globals.get(script)!;
    homes.set(name, home.set(name, union(home.get(name) ?? NOTHING, value)));
  }
  return globals;
}
