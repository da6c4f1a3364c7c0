; A record and a list, as Horn clauses in SMT-LIB
;
; Each push adds to the total, and each pop takes away from it.
; The goal `safe` holds: an empty stack has the total 0.

(set-logic HORN)
(declare-datatypes ((Items 0) (Stack 0))
  (((none) (more (top Int) (rest Items)))
   ((stack (items Items) (total Int)))))
(declare-fun reach (Stack) Bool)

(assert (reach (stack none 0)))

(assert (forall ((s Stack) (x Int))
  (=> (reach s) (reach (stack (more x (items s)) (+ (total s) x))))))

(assert (forall ((x Int) (below Items) (sum Int))
  (=> (reach (stack (more x below) sum)) (reach (stack below (- sum x))))))

(assert (forall ((s Stack))
  (=> (and (reach s) (= (items s) none)) (= (total s) 0))))

(check-sat)
(get-model)
