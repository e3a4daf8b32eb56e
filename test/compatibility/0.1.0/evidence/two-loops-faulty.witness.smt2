unsat
(
  (step 0 (up 2 0) :by clause1 :from ())
  (step 1 (up 2 1) :by clause2 :from (0))
  (step 2 (up 2 2) :by clause2 :from (1))
  (step 3 (across 2 2 0) :by clause3 :from (2))
  (step 4 (across 2 1 1) :by clause4 :from (3))
  (step 5 false :by clause5 :from (4))
)
