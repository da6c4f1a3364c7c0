% A bug that shows after millions of steps
%
% A meter counts 3 units a tick up to a million ticks, and 2 a tick after that.
% Then it pays the units back, 4 a tick. Its designer thinks that the units
% never run out just when the clock has run back to a million and a half. No
% search by single steps gets that far: `acceleration` takes a loop in one go.

% State: s(Mode, Ticks, Units)
initial(s(day, 0, 0)).

t(s(day, T, U), s(day, NextT, NextU)) :-
    T < 1000000, NextT = T + 1, NextU = U + 3.
t(s(day, T, U), s(night, T, U)) :- T >= 1000000.
t(s(night, T, U), s(night, NextT, NextU)) :- NextT = T + 1, NextU = U + 2.
t(s(night, T, U), s(refund, T, U)).
t(s(refund, T, U), s(refund, NextT, NextU)) :-
    U >= 4, NextT = T - 1, NextU = U - 4.
t(s(refund, T, U), s(refund, T, U)) :- U < 4.

elem(s(refund, 1500000, 0), unsafe).

% safety: the refund never ends at a million and a half ticks. It fails.
property(safety, not(ef(unsafe))).
