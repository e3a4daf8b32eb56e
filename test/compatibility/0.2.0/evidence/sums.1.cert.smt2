unsat
(
  (step 0 (sum 2) :by clause1 :from ())
  (step 1 (sum 4) :by clause2 :from (0 0))
  (step 2 (sum 6) :by clause2 :from (1 0))
  (step 3 six :by clause4 :from (2))
  (step 4 false :by clause6 :from (3))
)
(set-info :property 1)
