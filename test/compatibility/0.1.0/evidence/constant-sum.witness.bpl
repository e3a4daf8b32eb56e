// The loop of the Ultimate Taipan poster. Unrolling it would take hundreds of steps;
// abstract interpretation of one path program finds x + y == 1000.
procedure main()
{
  var x, y: int;
  x := 0;
  y := 1000;
  while (*)
    invariant x == 1000 ==> y <= 0;
    invariant x + y == 1000;
  {
    if (x < 100) {
      x := x + 1;
      y := y - 1;
    } else {
      x := x + 2;
      y := y - 2;
    }
  }
  if (x == 1000) {
    assert y <= 0;
  }
}
