; A tank that fills and drains in phases
;
;   time = 0; level = 0;
;   while (true) {
;     if (time < 6000) level += time % 3 == 0 ? 4 : 1;   // the pump pulses
;     else if (time < 9000) level -= 4;                  // the drain is open
;     time += 1;
;     assert(0 <= level && level <= 12000);
;   }
;
; No convex invariant shows that the tank never runs dry or over. One with a
; case for each phase and each remainder of `time` does.

(set-logic HORN)
(declare-fun tank (Int Int) Bool)

(assert (tank 0 0))

(assert (forall ((time Int) (level Int))
  (=> (and (tank time level) (< time 6000))
      (tank (+ time 1) (+ level (ite (= (mod time 3) 0) 4 1))))))

(assert (forall ((time Int) (level Int))
  (=> (and (tank time level) (>= time 6000))
      (tank (+ time 1) (ite (< time 9000) (- level 4) level)))))

(assert (forall ((time Int) (level Int))
  (=> (tank time level) (<= 0 level 12000))))

(check-sat)
