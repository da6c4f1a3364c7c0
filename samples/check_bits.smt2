; Two delay lines, and a third with their check bits
;
; Two bits enter on each tick, and their exclusive or beside them. Eight ticks
; later the three still agree. There are 65,536 states and no linear relation
; between them, so the proof takes the way `pdr`, which learns clauses.

(declare-rel lines (Bool Bool Bool Bool Bool Bool Bool Bool Bool Bool Bool Bool
  Bool Bool Bool Bool Bool Bool Bool Bool Bool Bool Bool Bool))

(declare-var a0 Bool) (declare-var b0 Bool) (declare-var c0 Bool)
(declare-var a1 Bool) (declare-var b1 Bool) (declare-var c1 Bool)
(declare-var a2 Bool) (declare-var b2 Bool) (declare-var c2 Bool)
(declare-var a3 Bool) (declare-var b3 Bool) (declare-var c3 Bool)
(declare-var a4 Bool) (declare-var b4 Bool) (declare-var c4 Bool)
(declare-var a5 Bool) (declare-var b5 Bool) (declare-var c5 Bool)
(declare-var a6 Bool) (declare-var b6 Bool) (declare-var c6 Bool)
(declare-var a7 Bool) (declare-var b7 Bool) (declare-var c7 Bool)
(declare-var i Bool) (declare-var j Bool)
(declare-rel mismatch ())

(rule (lines false false false false false false false false
             false false false false false false false false
             false false false false false false false false))

(rule (=> (lines a0 a1 a2 a3 a4 a5 a6 a7
                 b0 b1 b2 b3 b4 b5 b6 b7
                 c0 c1 c2 c3 c4 c5 c6 c7)
          (lines i a0 a1 a2 a3 a4 a5 a6
                 j b0 b1 b2 b3 b4 b5 b6
                 (xor i j) c0 c1 c2 c3 c4 c5 c6)))

(rule (=> (and (lines a0 a1 a2 a3 a4 a5 a6 a7
                      b0 b1 b2 b3 b4 b5 b6 b7
                      c0 c1 c2 c3 c4 c5 c6 c7)
               (distinct c7 (xor a7 b7)))
          mismatch))

(query mismatch)
