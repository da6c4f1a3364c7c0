% Mutual exclusion by fetch-and-add (MutAst)
%
% P and Q are the lines that two processes are at. Each adds -1 to the shared
% counter Y and reads the result, into T or U, in one step. If it is negative,
% the process adds 1 back and tries again.

% State: s(P, Q, Y, T, U)
initial(s(l0, l0, 1, 0, 0)).

t(s(l0, Q, Y, T, U), s(l1, Q, Y, T, U)).
t(s(l1, Q, Y, _, U), s(l2, Q, Y, -1, U)).
t(s(l2, Q, Y, T, U), s(l3, Q, NextY, NextT, U)) :- NextY = Y + T, NextT = Y + T.
t(s(l3, Q, Y, T, U), s(l4, Q, Y, T, U)) :- T =< -1.
t(s(l3, Q, Y, T, U), s(l7, Q, Y, T, U)) :- T >= 0.
t(s(l4, Q, Y, _, U), s(l5, Q, Y, 1, U)).
t(s(l5, Q, Y, T, U), s(l6, Q, NextY, NextT, U)) :- NextY = Y + T, NextT = Y + T.
t(s(l6, Q, Y, T, U), s(l1, Q, Y, T, U)) :- Y >= 1.
t(s(l7, Q, Y, _, U), s(l8, Q, Y, 1, U)).
t(s(l8, Q, Y, T, U), s(l0, Q, NextY, NextT, U)) :- NextY = Y + T, NextT = Y + T.
t(s(P, l0, Y, T, U), s(P, l1, Y, T, U)).
t(s(P, l1, Y, T, _), s(P, l2, Y, T, -1)).
t(s(P, l2, Y, T, U), s(P, l3, NextY, T, NextU)) :- NextY = Y + U, NextU = Y + U.
t(s(P, l3, Y, T, U), s(P, l4, Y, T, U)) :- U =< -1.
t(s(P, l3, Y, T, U), s(P, l7, Y, T, U)) :- U >= 0.
t(s(P, l4, Y, T, _), s(P, l5, Y, T, 1)).
t(s(P, l5, Y, T, U), s(P, l6, NextY, T, NextU)) :- NextY = Y + U, NextU = Y + U.
t(s(P, l6, Y, T, U), s(P, l1, Y, T, U)) :- Y >= 1.
t(s(P, l7, Y, T, _), s(P, l8, Y, T, 1)).
t(s(P, l8, Y, T, U), s(P, l0, NextY, T, NextU)) :- NextY = Y + U, NextU = Y + U.

elem(s(l7, l7, _, _, _), unsafe).

% safety: the two are never both at l7, the critical section.
property(safety, not(ef(unsafe))).
