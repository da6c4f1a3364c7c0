; A loop over an array, as Horn clauses in SMT-LIB
;
;   for (i = 0; i < n; i += 1) a[i] = i + 1;
;   assert(a[k] > 0 for every k from 0 to n - 1);
;
; The goal `safe` holds. The invariant speaks of all indices, so its proof
; needs a cell.

(set-logic HORN)
(declare-fun loop ((Array Int Int) Int Int) Bool)

(assert (forall ((a (Array Int Int)) (n Int)) (loop a 0 n)))

(assert (forall ((a (Array Int Int)) (i Int) (n Int))
  (=> (and (loop a i n) (< i n))
      (loop (store a i (+ i 1)) (+ i 1) n))))

(assert (forall ((a (Array Int Int)) (i Int) (n Int) (k Int))
  (=> (and (loop a i n) (>= i n) (<= 0 k) (< k n))
      (> (select a k) 0))))

(check-sat)
