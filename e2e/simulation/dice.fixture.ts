/** Choices that follow from a seed. */
export class Dice {
  #state: number;

  constructor(seed: number) {
    this.#state = Math.imul(seed, 0x9e3779b9) || 1;
  }

  /** From 0 up to, but without, `limit`. By xorshift. */
  below(limit: number) {
    this.#state ^= this.#state << 13;
    this.#state ^= this.#state >>> 17;
    this.#state ^= this.#state << 5;
    return Math.floor(((this.#state >>> 0) / 2 ** 32) * limit);
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  /** Runs one of `choices`, which are pairs of a weight and an action. */
  weighted<T>(choices: [number, () => T][]): T {
    return this.pick(choices.flatMap(([weight, action]) => Array(weight).fill(action)))();
  }
}
