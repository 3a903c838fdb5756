/**
 * All that can be reached from `roots`, each after all that it leads to, except in a loop.
 * It does not recurse, since a chain may have thousands of blocks.
 */
export function walk<T>(roots: Iterable<T>, next: (item: T) => readonly T[]): T[] {
  const order: T[] = [];
  const seen = new Set<T>();
  const stack: { readonly item: T; readonly rest: Iterator<T> }[] = [];
  const enter = (item: T): void => {
    if (seen.has(item)) return;
    seen.add(item);
    stack.push({ item, rest: next(item).values() });
  };
  for (const root of roots) {
    enter(root);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const step = top.rest.next();
      if (step.done) {
        order.push(top.item);
        stack.pop();
      } else {
        enter(step.value);
      }
    }
  }
  return order;
}
