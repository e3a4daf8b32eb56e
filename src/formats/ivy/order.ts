// What `include order` declares: the modules of Ivy's library as their clients see them, without the implementations.

export const ORDER_LIBRARY = `
module totally_ordered(t) = {
  property [transitivity] A:t < B & B < C -> A < C
  property [antisymmetry] A:t < B -> ~(B < A)
  property [totality] A:t ~= B -> A < B | B < A
}
module totally_ordered_with_zero(t) = {
  instantiate totally_ordered(t)
  property A:t >= 0
}
module unbounded_sequence = {
  type this
  alias t = this
  relation succ(A:t, B:t)
  action next(x:t) returns (y:t)
  action prev(x:t) returns (y:t)
  trusted isolate spec = {
    instantiate totally_ordered_with_zero(t)
    property succ(A, B) -> A < B
    property succ(A, B) & A < C -> ~(C < B)
    after next { assume succ(x, y) }
    before prev { assert x > 0 }
    after prev { assume succ(y, x) }
  }
}`;

export const OTHER_ORDER_MODULES: ReadonlySet<string> = new Set([
  'bit_vector',
  'bounded_sequence',
  'bounded_sequence_spec',
  'iterable',
  'order_iterator',
  'order_iterator_impl',
  'sequence_iterator',
  'unbounded_queue',
]);
