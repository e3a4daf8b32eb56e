; Non-linear clauses in Z3's rule form: (tree height leaves). Unsafe: a tree of height 2 can have 4 leaves.
(declare-rel tree (Int Int))
(declare-rel too-wide ())
(declare-var h Int)
(declare-var left Int)
(declare-var right Int)

(rule (tree 0 1) leaf)
(rule (=> (and (tree h left) (tree h right)) (tree (+ h 1) (+ left right))) branch)
(rule (=> (and (tree h left) (> left (+ h 1))) too-wide))
(query too-wide)
