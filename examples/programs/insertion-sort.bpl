// Insertion sort: each cell sinks through the sorted part before it.
var a: [int]int;

procedure insertionSort(n: int)
  modifies a;
{
  var i, j: int;

  i := 1;
  while (i < n) {
    j := i;
    while (j > 0 && a[j - 1] > a[j]) {
      a := a[j - 1 := a[j]][j := a[j - 1]];
      j := j - 1;
    }
    i := i + 1;
  }
  assert (forall x, y: int :: 0 <= x && x < y && y < n ==> a[x] <= a[y]);
}
