/** Where Spark would keep a cached frame. `df.storageLevel()` reports it back; the rows are kept in memory. */
export class StorageLevel {
  /** Not cached. */
  static readonly NONE = new StorageLevel(false, false, false, false);
  /** On disk. */
  static readonly DISK_ONLY = new StorageLevel(true, false, false, false);
  /** On the disks of two machines. */
  static readonly DISK_ONLY_2 = new StorageLevel(true, false, false, false, 2);
  /** On the disks of three machines. */
  static readonly DISK_ONLY_3 = new StorageLevel(true, false, false, false, 3);
  /** In memory. */
  static readonly MEMORY_ONLY = new StorageLevel(false, true, false, false);
  /** In the memory of two machines. */
  static readonly MEMORY_ONLY_2 = new StorageLevel(false, true, false, false, 2);
  /** In memory, and on disk for what does not fit. */
  static readonly MEMORY_AND_DISK = new StorageLevel(true, true, false, false);
  /** `MEMORY_AND_DISK`, on two machines. */
  static readonly MEMORY_AND_DISK_2 = new StorageLevel(true, true, false, false, 2);
  /** `MEMORY_AND_DISK`, ready to use. This is the level of `cache()`. */
  static readonly MEMORY_AND_DISK_DESER = new StorageLevel(true, true, false, true);
  /** Outside the garbage-collected heap. */
  static readonly OFF_HEAP = new StorageLevel(true, true, true, false);

  constructor(
    /** Whether rows may go to disk. */
    readonly useDisk: boolean,
    /** Whether rows may stay in memory. */
    readonly useMemory: boolean,
    /** Whether that memory is outside the garbage-collected heap. */
    readonly useOffHeap: boolean,
    /** Whether rows are kept ready to use, instead of as bytes. */
    readonly deserialized: boolean,
    /** How many machines keep a copy. */
    readonly replication: number = 1,
  ) {}

  /** The level in words, as Spark prints it. */
  toString(): string {
    const places = `${this.useDisk ? "Disk " : ""}${this.useMemory ? "Memory " : ""}${this.useOffHeap ? "OffHeap " : ""}`;
    return `${places}${this.deserialized ? "Deserialized" : "Serialized"} ${this.replication}x Replicated`;
  }
}
