sat
(
  (define-fun main.call16 ((i1 Int)) Bool true)
  (define-fun f91.call7 ((i1 Int) (i2 Int)) Bool (<= i2 111))
  (define-fun f91.call8 ((i1 Int) (i2 Int)) Bool (<= i2 101))
  (define-fun f91.exit ((i1 Int) (i2 Int)) Bool (and (or (= i2 91) (<= 102 i1)) (or (<= i2 101) (<= 112 i1))))
)
