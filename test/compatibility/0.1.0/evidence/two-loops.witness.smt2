sat
(
  (define-fun up ((x0 Int) (x1 Int)) Bool (and (<= 0 x0) (<= x1 x0)))
  (define-fun across ((x0 Int) (x1 Int) (x2 Int)) Bool (and (not (and (<= x1 0) (not (= x2 x0)))) (= (+ x1 x2) x0)))
)
