; A scrambler whose register can be filled with ones
;
; On each tick a free bit enters, and each other bit is mixed with two more.
; Some short input sets all 12 bits, so `safe` fails. The states before it have
; no pattern to generalize, and the way `unrolling` just solves for the input.

(set-logic HORN)
(declare-fun register (Bool Bool Bool Bool Bool Bool Bool Bool Bool Bool
  Bool Bool) Bool)

(define-fun mix ((x Bool) (y Bool) (z Bool)) Bool (xor x (and y (not z))))

(assert (register false false false false false false false false false false
  false false))

(assert
  (forall ((i Bool) (a0 Bool) (a1 Bool) (a2 Bool) (a3 Bool) (a4 Bool) (a5 Bool)
    (a6 Bool) (a7 Bool) (a8 Bool) (a9 Bool) (a10 Bool) (a11 Bool))
    (=> (register a0 a1 a2 a3 a4 a5 a6 a7 a8 a9 a10 a11)
        (register (xor i a11) (mix a0 a5 a3) (mix a1 a6 a4) (mix a2 a7 a5)
          (mix a3 a8 a6) (mix a4 a9 a7) (mix a5 a10 a8) (mix a6 a11 a9)
          (mix a7 a0 a10) (mix a8 a1 a11) (mix a9 a2 a0) (mix a10 a3 a1)))))

(assert (not (register true true true true true true true true true true true
  true)))

(check-sat)
