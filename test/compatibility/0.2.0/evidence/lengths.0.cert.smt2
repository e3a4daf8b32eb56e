sat
(
  (define-fun-rec size ((value Cells)) Int (ite ((_ is none) value) 0 (+ (ite (<= 0 (size (rest value))) (size (rest value)) 0) 1)))
  (define-fun-rec both.result ((value@ Cells)) Int (ite ((_ is none) value@) 0 (+ (both.result (rest value@)) 1)))
  (define-fun both ((x0 Cells) (x1 Int)) Bool (and (= (size x0) x1) (= (both.result x0) x1)))
)
