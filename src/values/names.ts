/** The names as keys of one object: a repeated `name` becomes `name:1`, `name:2`, passing over names that are taken. */
export function distinctNames(names: readonly string[]): string[] {
  const taken = new Set(names);
  const repeats = new Map<string, number>();
  return names.map((name) => {
    let count = repeats.get(name);
    if (count === undefined) {
      repeats.set(name, 0);
      return name;
    }
    do count++;
    while (taken.has(`${name}:${count}`));
    repeats.set(name, count);
    taken.add(`${name}:${count}`);
    return `${name}:${count}`;
  });
}

/** Gives an object a property of its own, even one called `__proto__`. */
export function setOwn(object: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== "__proto__") object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}
