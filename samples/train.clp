% Speed control of a subway train
%
% B counts the beacons passed and S the seconds gone, so B - S is how early the
% train is. It is on time, late, braking or stopped (L); D counts the beacons
% passed while braking.

% State: s(L, B, S, D)
initial(s(ontime, 0, 0, 0)).

t(s(ontime, B, S, D), s(ontime, NextB, S, D)) :- B - S =< 8, NextB = B + 1.
t(s(ontime, B, S, D), s(ontime, B, NextS, D)) :- B - S >= -8, NextS = S + 1.
t(s(ontime, B, S, D), s(late, B, NextS, D)) :- B - S = -9, NextS = S + 1.
t(s(ontime, B, S, _), s(braking, NextB, S, 0)) :- B - S = 9, NextB = B + 1.
t(s(late, B, S, D), s(late, NextB, S, D)) :- B - S =< -2, NextB = B + 1.
t(s(late, B, S, D), s(ontime, NextB, S, D)) :- B - S = -1, NextB = B + 1.
t(s(braking, B, S, D), s(braking, B, NextS, D)) :- B - S >= 2, NextS = S + 1.
t(s(braking, B, S, D), s(ontime, B, NextS, D)) :- B - S = 1, NextS = S + 1.
t(s(braking, B, S, D), s(braking, NextB, S, NextD)) :-
    D =< 8, NextB = B + 1, NextD = D + 1.
t(s(braking, B, S, D), s(stopped, NextB, S, D)) :- D = 9, NextB = B + 1.
t(s(stopped, B, S, D), s(stopped, B, NextS, D)) :- B - S >= 2, NextS = S + 1.
t(s(stopped, B, S, D), s(ontime, B, NextS, D)) :- B - S = 1, NextS = S + 1.

elem(s(_, B, S, _), unsafe) :- B - S < -10.
elem(s(_, B, S, _), unsafe) :- B - S > 20.

% safety: the train is never more than 10 late or 20 early.
property(safety, not(ef(unsafe))).
