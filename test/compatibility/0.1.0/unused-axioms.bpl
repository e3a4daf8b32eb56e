type T, U;
const unique first, second: T;
const unique low, high, spare: int;
const n: int;
axiom n > 3;
axiom (forall u, v: U :: u == v);
function f(int): int;
axiom f(1) == 2;

procedure main()
{
  var n, x: int;
  n := 5;
  x := low;
  while (*) {
    x := low;
  }
  assert n == 5 && x != high;
  assert n == 6;
}
