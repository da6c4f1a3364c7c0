% The DEC Firefly cache coherence protocol
%
% Any number of caches share one memory line. The state counts the caches that
% hold it in each way: invalid (I), dirty (D), exclusive (E), shared (S).
% The guards also say that no count is negative, which an operator may forget.

% State: s(I, D, E, S)
initial(s(N, 0, 0, 0)) :- N >= 1.

t(s(I, D, E, S), s(NextI, D, NextE, S)) :-
    I >= 1, D = 0, E = 0, S = 0, NextI = I - 1, NextE = E + 1.
t(s(I, D, E, S), s(NextI, NextD, E, S)) :-
    I >= 1, D = 0, E = 0, S = 0, NextI = I - 1, NextD = D + 1.
t(s(I, D, E, S), s(NextI, NextD, E, NextS)) :-
    I >= 1, D >= 1, E >= 0, S >= 0, NextI = I - 1, NextD = D - 1, NextS = S + 2.
t(s(I, D, E, S), s(NextI, D, 0, NextS)) :-
    I >= 1, S >= 1, D >= 0, E >= 0, NextI = I - 1, NextS = S + E + 1.
t(s(I, D, E, S), s(NextI, D, 0, NextS)) :-
    I >= 1, E >= 1, D >= 0, S >= 0, NextI = I - 1, NextS = S + E + 1.
t(s(I, D, E, S), s(I, NextD, NextE, S)) :-
    E >= 1, I >= 0, D >= 0, S >= 0, NextE = E - 1, NextD = D + 1.
t(s(I, D, E, S), s(I, D, NextE, 0)) :-
    S = 1, I >= 0, D >= 0, E >= 0, NextE = E + 1.
t(s(I, D, E, S), s(NextI, NextD, E, S)) :-
    D >= 1, I >= 0, E >= 0, S >= 0, NextD = D - 1, NextI = I + 1.
t(s(I, D, E, S), s(NextI, D, E, NextS)) :-
    S >= 1, I >= 0, D >= 0, E >= 0, NextS = S - 1, NextI = I + 1.
t(s(I, D, E, S), s(NextI, D, NextE, S)) :-
    E >= 1, I >= 0, D >= 0, S >= 0, NextE = E - 1, NextI = I + 1.

elem(s(_, D, _, _), unsafe) :- D >= 2.
elem(s(_, _, E, _), unsafe) :- E >= 2.
elem(s(_, D, _, S), unsafe) :- D >= 1, S >= 1.
elem(s(_, D, E, _), unsafe) :- D >= 1, E >= 1.

% safety: a dirty copy is the only valid one, and at most one is exclusive.
property(safety, not(ef(unsafe))).
