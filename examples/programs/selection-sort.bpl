// Selection sort: the least of the cells that are left goes to the end of the sorted part.
var a: [int]int;

procedure selectionSort(n: int)
  modifies a;
{
  var i, j, least: int;

  i := 0;
  while (i < n) {
    least := i;
    j := i + 1;
    while (j < n) {
      if (a[j] < a[least]) {
        least := j;
      }
      j := j + 1;
    }
    a := a[i := a[least]][least := a[i]];
    i := i + 1;
  }
  assert (forall x, y: int :: 0 <= x && x < y && y < n ==> a[x] <= a[y]);
}
