unsat
(
  (step 0 (main.call21 2) :by clause1 :from ())
  (step 1 (fibonacci.call11 2 1) :by clause2 :from ())
  (step 2 (fibonacci.exit 1 1) :by clause3 :from ())
  (step 3 (fibonacci.call12 2 1 0) :by clause4 :from (1 2))
  (step 4 (fibonacci.exit 0 0) :by clause3 :from ())
  (step 5 (fibonacci.exit 2 1) :by clause5 :from (3 4))
  (step 6 false :by clause6 :from (0 5))
)
