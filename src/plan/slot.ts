/** State that the engine keeps for one node of a plan, for as long as this object can be reached. */
export class Slot {
  /** @param handle The engine's side of the slot. */
  constructor(readonly handle: { readonly id: number }) {}

  /** The id that names it in a plan which is on its way to the engine. */
  send(): number {
    return this.handle.id;
  }
}
