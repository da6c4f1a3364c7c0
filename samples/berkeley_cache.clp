% The Berkeley cache coherence protocol
%
% Any number of caches share one memory line. The state counts the caches that
% hold it in each way: invalid (I), unowned (U), owned but not exclusively (N),
% owned exclusively (E).

% State: s(I, U, N, E)
initial(s(N, 0, 0, 0)) :- N >= 1.

t(s(I, U, N, E), s(NextI, NextU, NextN, 0)) :-
    I >= 1, NextI = I - 1, NextU = U + 1, NextN = N + E.
t(s(I, U, N, E), s(NextI, 0, 0, NextE)) :-
    U >= 1, NextI = I + U + N - 1, NextE = E + 1.
t(s(I, U, N, E), s(NextI, 0, 0, NextE)) :-
    N >= 1, NextI = I + U + N - 1, NextE = E + 1.
t(s(I, U, N, E), s(NextI, 0, 0, 1)) :- I >= 1, NextI = I + U + N + E - 1.
t(s(I, U, N, E), s(NextI, U, N, NextE)) :- E >= 1, NextE = E - 1, NextI = I + 1.
t(s(I, U, N, E), s(NextI, U, NextN, E)) :- N >= 1, NextN = N - 1, NextI = I + 1.
t(s(I, U, N, E), s(NextI, NextU, N, E)) :- U >= 1, NextU = U - 1, NextI = I + 1.

elem(s(_, _, _, E), unsafe) :- E >= 2.
elem(s(_, _, N, E), unsafe) :- E >= 1, N >= 1.
elem(s(_, U, _, E), unsafe) :- E >= 1, U >= 1.

% safety: an exclusive owner has the only valid copy.
property(safety, not(ef(unsafe))).
