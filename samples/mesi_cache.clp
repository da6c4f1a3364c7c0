% The MESI cache coherence protocol
%
% Any number of caches share one memory line. The state counts the caches that
% hold it in each way: modified (M), exclusive (E), shared (S), invalid (I).
% The guards also say that no count is negative, which an operator may forget.

% State: s(M, E, S, I)
initial(s(0, 0, 0, N)) :- N >= 1.

t(s(M, E, S, I), s(0, 0, NextS, NextI)) :-
    I >= 1, M >= 0, E >= 0, S >= 0, NextI = I - 1, NextS = S + E + M + 1.
t(s(M, E, S, I), s(NextM, NextE, S, I)) :-
    E >= 1, M >= 0, NextE = E - 1, NextM = M + 1.
t(s(M, E, S, I), s(0, 1, 0, NextI)) :-
    S >= 1, M >= 0, E >= 0, I >= 0, NextI = I + M + E + S - 1.
t(s(M, E, S, I), s(0, 1, 0, NextI)) :-
    I >= 1, M >= 0, E >= 0, S >= 0, NextI = I + M + E + S - 1.

elem(s(M, _, _, _), unsafe) :- M >= 2.
elem(s(M, _, S, _), unsafe) :- M >= 1, S >= 1.

% safety: a modified copy excludes shared and other modified ones.
property(safety, not(ef(unsafe))).
