; A counting loop, as Horn clauses in SMT-LIB
;
;   i = 0; sum = 0; assume(n >= 0);
;   while (i < n) { i += 1; sum += any() ? 1 : 2; }
;   assert(n <= sum && sum <= 2 * n);
;
; The goal `safe` holds, where other solvers say `sat`: no run fails the assert.

(set-logic HORN)
(declare-fun loop (Int Int Int) Bool)

(assert (forall ((n Int)) (=> (>= n 0) (loop n 0 0))))

(assert (forall ((n Int) (i Int) (sum Int) (any Bool))
  (=> (and (loop n i sum) (< i n))
      (loop n (+ i 1) (+ sum (ite any 1 2))))))

(assert (forall ((n Int) (i Int) (sum Int))
  (=> (and (loop n i sum) (>= i n))
      (<= n sum (* 2 n)))))

(check-sat)
