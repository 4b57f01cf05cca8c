// Values in a case's data, by the path of their keys.

/**
 * @param {Typed} data
 * @param {Path} path
 * @returns {Typed}
 */
export function valueAt(data, path) {
  return path.reduce(
    (held, step) => (Object.hasOwn(held ?? {}, step) ? held[step] : undefined),
    data,
  );
}

/**
 * Sets a value, and makes the tables on the way. `undefined` removes the key or the entry, and any
 * table or list that this leaves empty.
 * @param {Typed} data
 * @param {Path} path
 * @param {Typed} value
 */
export function setAt(data, path, value) {
  const [step, ...rest] = path;
  if (rest.length) {
    let inner = valueAt(data, [step]);
    if (typeof inner !== "object" || !inner) inner = typeof rest[0] === "number" ? [] : {};
    setAt(inner, rest, value);
    value = Object.keys(inner).length || typeof step === "number" ? inner : undefined;
  }
  if (value !== undefined) {
    // Not by assignment, which would treat a name such as __proto__ as no key at all.
    const property = { value, enumerable: true, writable: true, configurable: true };
    Object.defineProperty(data, step, property);
  } else if (Array.isArray(data)) data.splice(Number(step), 1);
  else delete data[step];
}

/**
 * @param {Typed} data
 * @param {Path} path
 * @returns {Typed[]}
 */
export function listAt(data, path) {
  const value = valueAt(data, path);
  return Array.isArray(value) ? value : [];
}

/**
 * @param {Typed} data
 * @param {Path} path
 * @returns {[string, Typed][]}
 */
export function entriesAt(data, path) {
  const value = valueAt(data, path);
  return value && typeof value === "object" ? Object.entries(value) : [];
}

/**
 * Adds an entry to a list, and returns its path.
 * @param {Typed} data
 * @param {Path} path
 * @param {Typed} entry
 */
export function append(data, path, entry) {
  const entries = listAt(data, path);
  setAt(data, path, [...entries, entry]);
  return [...path, entries.length];
}

/** @param {Path} path */
export function idOf(path) {
  return path.join("/");
}

/**
 * @param {Path} path
 * @param {Path} start
 */
export function startsWith(path, start) {
  return start.every((step, depth) => path[depth] === step);
}
