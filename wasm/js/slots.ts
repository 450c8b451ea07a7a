/** How many epochs, and how many clients, stay prepared. Others are made again when next used. */
const KEPT = 16;

/** The slot for an anchor that serves one call. */
export const SCRATCH = 0;

/** Who has which slot of an instance. The owner that has waited longest gives its slot up. */
export class Slots {
  /** Least recently used first. */
  readonly #taken = new Map<symbol, number>();
  readonly #free = Array.from({ length: KEPT }, (_, i) => SCRATCH + 1 + i);

  /** The slot of `owner`. If it has none, `fill` is given one, and may refuse by throwing. */
  of(owner: symbol, fill: (slot: number) => unknown): number {
    let slot = this.#taken.get(owner);
    if (slot === undefined) {
      slot = this.#free.pop() ?? this.#evict();
      try {
        fill(slot);
      } catch (error) {
        this.#free.push(slot);
        throw error;
      }
    }
    this.#taken.delete(owner);
    this.#taken.set(owner, slot);
    return slot;
  }

  #evict(): number {
    const [owner, slot] = this.#taken.entries().next().value as [symbol, number];
    this.#taken.delete(owner);
    return slot;
  }
}
