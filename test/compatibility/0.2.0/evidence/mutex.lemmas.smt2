(define-fun free-means-unheld () Bool (forall ((c client)) (=> free (not (holds c)))))
