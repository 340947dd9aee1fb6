/** Hashes a field's name a byte at a time, from 0, without regard to letter case. */
export const hashOn = (hash: number, byte: number) => (Math.imul(hash, 16_777_619) + (byte | 0x20)) | 0;

/** Where the fields of a header start, and the hashes of their names: eight bytes for each, and quick to search. */
export class FieldPlaces {
  count = 0;
  private starts: Int32Array = new Int32Array(16);
  private hashes: Int32Array = new Int32Array(16);

  add(start: number, hash: number): void {
    if (this.count === this.starts.length) {
      this.starts = grown(this.starts);
      this.hashes = grown(this.hashes);
    }
    this.starts[this.count] = start;
    this.hashes[this.count++] = hash;
  }

  start(index: number): number {
    return this.starts[index] ?? 0;
  }

  /** The first index from `from` on with that hash; -1 if there is none. */
  find(hash: number, from: number): number {
    const index = this.hashes[from] === hash ? from : this.hashes.indexOf(hash, from);
    return index < this.count ? index : -1;
  }
}

function grown(numbers: Int32Array): Int32Array {
  const longer = new Int32Array(numbers.length * (numbers.length < 256 ? 4 : 2));
  longer.set(numbers);
  return longer;
}
