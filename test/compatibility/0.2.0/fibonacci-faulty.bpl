// A wrong claim about Fibonacci numbers: the second is 1.
procedure fibonacci(n: int) returns (f: int)
{
  var previous: int;

  if (n <= 0) {
    f := 0;
  } else if (n == 1) {
    f := 1;
  } else {
    call f := fibonacci(n - 1);
    call previous := fibonacci(n - 2);
    f := f + previous;
  }
}

procedure {:entrypoint} main(n: int)
{
  var f: int;

  call f := fibonacci(n);
  assert f >= n;
}
