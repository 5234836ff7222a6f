import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { uniformInt } from 'pure-rand/distribution/uniformInt';

/** Choices that a seed decides. */
export class Random {
  constructor(seed) {
    this.source = xoroshiro128plus(seed);
    // Near seeds start with near values.
    this.source.jump();
  }

  between(low, high) {
    return uniformInt(this.source, low, high);
  }

  chance(percent) {
    return this.between(0, 99) < percent;
  }

  pick(items) {
    return items[this.between(0, items.length - 1)];
  }

  times(low, high, make) {
    return Array.from({ length: this.between(low, high) }, (_, index) => make(index));
  }

  /** Calls one of some `[weight, make]` choices. One that gives nothing does not apply, and another is tried. */
  weighted(choices) {
    const left = choices.filter(([weight]) => weight > 0);
    while (left.length > 0) {
      let ticket = this.between(
        1,
        left.reduce((sum, [weight]) => sum + weight, 0),
      );
      const [[, make]] = left.splice(
        left.findIndex(([weight]) => (ticket -= weight) <= 0),
        1,
      );
      const made = make();
      if (made) return made;
    }
    return undefined;
  }
}
