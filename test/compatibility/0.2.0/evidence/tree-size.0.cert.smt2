unsat
(
  (step 0 (tree 0 1) :by leaf :from ())
  (step 1 (tree 1 2) :by branch :from (0 0))
  (step 2 (tree 2 4) :by branch :from (1 1))
  (step 3 too-wide :by clause3 :from (2))
  (step 4 false :by clause4 :from (3))
)
