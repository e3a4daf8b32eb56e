// Fills the first n cells with one value.
procedure fill(n: int, value: int) returns (a: [int]int)
  ensures (forall k: int :: 0 <= k && k < n ==> a[k] == value);
{
  var i: int;

  i := 0;
  while (i < n) {
    a[i] := value;
    i := i + 1;
  }
}
