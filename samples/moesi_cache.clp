% The MOESI cache coherence protocol
%
% Any number of caches share one memory line. The state counts the caches that
% hold it in each way: modified (M), owned (O), exclusive (E), shared (S),
% invalid (I).

% State: s(M, O, E, S, I)
initial(s(0, 0, 0, 0, N)) :- N >= 1.

t(s(M, O, E, S, I), s(0, NextO, 0, NextS, NextI)) :-
    I >= 1, NextI = I - 1, NextS = S + E + 1, NextO = O + M.
t(s(M, O, E, S, I), s(NextM, O, NextE, S, I)) :-
    E >= 1, NextE = E - 1, NextM = M + 1.
t(s(M, O, E, S, I), s(0, 0, 1, 0, NextI)) :-
    S >= 1, NextI = I + M + O + E + S - 1.
t(s(M, O, E, S, I), s(0, 0, 1, 0, NextI)) :-
    O >= 1, NextI = I + M + O + E + S - 1.
t(s(M, O, E, S, I), s(0, 0, 1, 0, NextI)) :-
    I >= 1, NextI = I + M + O + E + S - 1.

elem(s(M, _, _, _, _), unsafe) :- M >= 2.
elem(s(_, _, E, _, _), unsafe) :- E >= 2.
elem(s(M, O, E, S, _), unsafe) :- M >= 1, E + S + O >= 1.
elem(s(_, O, E, S, _), unsafe) :- E >= 1, S + O >= 1.

% safety: a modified or exclusive copy is the only valid one.
property(safety, not(ef(unsafe))).
