; A counter keeps the length of a list that grows and shrinks.
(set-logic HORN)
(declare-datatype Cells ((none) (cell (rest Cells))))
(declare-fun both (Cells Int) Bool)
(assert (both none 0))
(assert (forall ((c Cells) (n Int)) (=> (both c n) (both (cell c) (+ n 1)))))
(assert (forall ((c Cells) (n Int)) (=> (both (cell c) n) (both c (- n 1)))))
(assert (forall ((n Int)) (=> (and (both none n) (distinct n 0)) false)))
(check-sat)
