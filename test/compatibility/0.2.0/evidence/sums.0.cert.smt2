sat
(
  (define-fun sum ((x0 Int)) Bool (<= 2 x0))
  (define-fun low () Bool false)
  (define-fun six () Bool true)
)
(set-info :property 0)
