% Peterson's mutual exclusion, as a Petri net
%
% A0 to A3 and B0 to B3 mark where two processes are. Fa0, Fa1, Fb0 and Fb1 mark
% their flags as down or up, and Ta and Tb whose turn it is.

% State: s(A0, A1, A2, A3, Fa0, Fa1, Ta, Tb, Fb1, Fb0, B0, B1, B2, B3)
initial(s(1, 0, 0, 0, 1, 0, 0, 1, 0, 1, 1, 0, 0, 0)).

t(s(A0, A1, A2, A3, Fa0, Fa1, Ta, Tb, Fb1, Fb0, B0, B1, B2, B3),
  s(NextA0, NextA1, A2, A3, NextFa0, NextFa1, Ta, Tb, Fb1, Fb0, B0, B1, B2,
    B3)) :-
    A0 >= 1, Fa0 >= 1, NextA0 = A0 - 1, NextA1 = A1 + 1, NextFa0 = Fa0 - 1,
    NextFa1 = Fa1 + 1.
t(s(A0, A1, A2, A3, Fa0, Fa1, Ta, Tb, Fb1, Fb0, B0, B1, B2, B3),
  s(A0, NextA1, NextA2, A3, Fa0, Fa1, NextTa, NextTb, Fb1, Fb0, B0, B1, B2,
    B3)) :-
    A1 >= 1, Ta >= 1, NextA1 = A1 - 1, NextA2 = A2 + 1, NextTa = Ta - 1,
    NextTb = Tb + 1.
t(s(A0, A1, A2, A3, Fa0, Fa1, Ta, Tb, Fb1, Fb0, B0, B1, B2, B3),
  s(A0, NextA1, NextA2, A3, Fa0, Fa1, Ta, Tb, Fb1, Fb0, B0, B1, B2, B3)) :-
    A1 >= 1, Tb >= 1, NextA1 = A1 - 1, NextA2 = A2 + 1.
t(s(A0, A1, A2, A3, Fa0, Fa1, Ta, Tb, Fb1, Fb0, B0, B1, B2, B3),
  s(A0, A1, NextA2, NextA3, Fa0, Fa1, Ta, Tb, Fb1, Fb0, B0, B1, B2, B3)) :-
    A2 >= 1, Fb0 >= 1, NextA2 = A2 - 1, NextA3 = A3 + 1.
t(s(A0, A1, A2, A3, Fa0, Fa1, Ta, Tb, Fb1, Fb0, B0, B1, B2, B3),
  s(A0, A1, NextA2, NextA3, Fa0, Fa1, Ta, Tb, Fb1, Fb0, B0, B1, B2, B3)) :-
    A2 >= 1, Ta >= 1, NextA2 = A2 - 1, NextA3 = A3 + 1.
t(s(A0, A1, A2, A3, Fa0, Fa1, Ta, Tb, Fb1, Fb0, B0, B1, B2, B3),
  s(NextA0, A1, A2, NextA3, NextFa0, NextFa1, Ta, Tb, Fb1, Fb0, B0, B1, B2,
    B3)) :-
    A3 >= 1, Fa1 >= 1, NextA3 = A3 - 1, NextA0 = A0 + 1, NextFa1 = Fa1 - 1,
    NextFa0 = Fa0 + 1.
t(s(A0, A1, A2, A3, Fa0, Fa1, Ta, Tb, Fb1, Fb0, B0, B1, B2, B3),
  s(A0, A1, A2, A3, Fa0, Fa1, Ta, Tb, NextFb1, NextFb0, NextB0, NextB1, B2,
    B3)) :-
    B0 >= 1, Fb0 >= 1, NextB0 = B0 - 1, NextB1 = B1 + 1, NextFb0 = Fb0 - 1,
    NextFb1 = Fb1 + 1.
t(s(A0, A1, A2, A3, Fa0, Fa1, Ta, Tb, Fb1, Fb0, B0, B1, B2, B3),
  s(A0, A1, A2, A3, Fa0, Fa1, NextTa, NextTb, Fb1, Fb0, B0, NextB1, NextB2,
    B3)) :-
    B1 >= 1, Tb >= 1, NextB1 = B1 - 1, NextB2 = B2 + 1, NextTb = Tb - 1,
    NextTa = Ta + 1.
t(s(A0, A1, A2, A3, Fa0, Fa1, Ta, Tb, Fb1, Fb0, B0, B1, B2, B3),
  s(A0, A1, A2, A3, Fa0, Fa1, Ta, Tb, Fb1, Fb0, B0, NextB1, NextB2, B3)) :-
    B1 >= 1, Ta >= 1, NextB1 = B1 - 1, NextB2 = B2 + 1.
t(s(A0, A1, A2, A3, Fa0, Fa1, Ta, Tb, Fb1, Fb0, B0, B1, B2, B3),
  s(A0, A1, A2, A3, Fa0, Fa1, Ta, Tb, Fb1, Fb0, B0, B1, NextB2, NextB3)) :-
    B2 >= 1, Fa0 >= 1, NextB2 = B2 - 1, NextB3 = B3 + 1.
t(s(A0, A1, A2, A3, Fa0, Fa1, Ta, Tb, Fb1, Fb0, B0, B1, B2, B3),
  s(A0, A1, A2, A3, Fa0, Fa1, Ta, Tb, Fb1, Fb0, B0, B1, NextB2, NextB3)) :-
    B2 >= 1, Tb >= 1, NextB2 = B2 - 1, NextB3 = B3 + 1.
t(s(A0, A1, A2, A3, Fa0, Fa1, Ta, Tb, Fb1, Fb0, B0, B1, B2, B3),
  s(A0, A1, A2, A3, Fa0, Fa1, Ta, Tb, NextFb1, NextFb0, NextB0, B1, B2,
    NextB3)) :-
    B3 >= 1, Fb1 >= 1, NextB3 = B3 - 1, NextB0 = B0 + 1, NextFb1 = Fb1 - 1,
    NextFb0 = Fb0 + 1.

elem(s(_, _, _, A3, _, _, _, _, _, _, _, _, _, B3), unsafe) :- A3 >= 1, B3 >= 1.

% safety: the two are never both in the critical section, A3 and B3.
property(safety, not(ef(unsafe))).
