// Objects whose keys are users' names. A plain assignment to `__proto__` would change the object, not add a key.

export function setOwn(target: Record<string, unknown>, name: string, value: unknown): void {
  if (name !== "__proto__") target[name] = value;
  else Object.defineProperty(target, name, { value, enumerable: true, writable: true, configurable: true });
}

export function getOwn<Value>(source: Readonly<Record<string, Value>>, name: string): Value | undefined {
  return name in Object.prototype && !Object.hasOwn(source, name) ? undefined : source[name];
}

/** Makes the object of a row, from a reader for each name. */
export function objectMaker(
  names: readonly string[],
  readers: readonly ((row: number) => unknown)[],
): (row: number) => Record<string, unknown> {
  return (row) => {
    const object: Record<string, unknown> = {};
    for (let index = 0; index < names.length; index++) setOwn(object, names[index]!, readers[index]!(row));
    return object;
  };
}
