// McCarthy's function gives 91 for every argument up to 101.
procedure f91(x: int) returns (y: int)
{
  if (x > 100) {
    y := x - 10;
  } else {
    call y := f91(x + 11);
    call y := f91(y);
  }
}

procedure {:entrypoint} main(x: int)
{
  var y: int;

  call y := f91(x);
  assert x <= 101 ==> y == 91;
}
