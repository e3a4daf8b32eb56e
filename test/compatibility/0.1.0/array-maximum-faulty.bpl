// A maximum that compares with the first cell, not with the largest so far.
procedure maximum(a: [int]int, n: int) returns (largest: int)
  requires n > 0;
  ensures (forall k: int :: 0 <= k && k < n ==> a[k] <= largest);
{
  var i: int;

  largest := a[0];
  i := 1;
  while (i < n) {
    if (a[i] > a[0]) {
      largest := a[i];
    }
    i := i + 1;
  }
}
