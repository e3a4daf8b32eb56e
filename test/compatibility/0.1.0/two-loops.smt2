; The first loop counts x up to n, and the second moves it into y. Safe: y ends as n.
(set-logic HORN)
(declare-fun up (Int Int) Bool)
(declare-fun across (Int Int Int) Bool)

(assert (forall ((n Int)) (=> (>= n 0) (up n 0))))
(assert (forall ((n Int) (x Int)) (=> (and (up n x) (< x n)) (up n (+ x 1)))))
(assert (forall ((n Int) (x Int)) (=> (and (up n x) (>= x n)) (across n x 0))))
(assert (forall ((n Int) (x Int) (y Int))
  (=> (and (across n x y) (> x 0))
      (let ((rest (- x 1))) (across n rest (+ y 1))))))
(assert (not (exists ((n Int) (x Int) (y Int)) (and (across n x y) (<= x 0) (distinct y n)))))
(check-sat)
