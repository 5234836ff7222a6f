import { defineType } from './definitions.js';
import type { Type } from './model.js';
import type { TypeName } from './naming.js';
import { Printer } from './print.js';
import type { FilePrinter, NamedType, TypeQueries } from './queries.js';

export class RecordingPrinter extends Printer implements FilePrinter {
  private readonly mentioned = new Map<Type, string>();

  constructor(private readonly types: Pick<TypeQueries, 'names' | 'declared' | 'birthplaceOf'>) {
    super(types.names);
  }

  needed(isAvailable?: (type: Omit<NamedType, 'definition'>) => boolean): NamedType[] {
    const needed: NamedType[] = [];
    // Each definition may add to the map.
    for (const [type, name] of this.mentioned) {
      const isInstance = type.kind === 'object' && type.instanceOf;
      const named = { type, name, birthplace: isInstance ? this.types.birthplaceOf(type) : undefined };
      needed.push({
        ...named,
        definition: isAvailable?.(named) ? [] : defineType(this, type, '', this.types.declared),
      });
    }
    return needed;
  }

  protected override nameOf(type: Type, { name }: TypeName): string {
    this.mentioned.set(type, name);
    return name;
  }
}
