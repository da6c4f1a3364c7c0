% The Xerox Dragon cache coherence protocol
%
% Any number of caches share one memory line. The state counts the caches that
% hold it in each way: invalid (I), dirty (D), exclusive (E), shared and clean
% (S), shared and dirty (H).

% State: s(I, D, E, S, H)
initial(s(N, 0, 0, 0, 0)) :- N >= 1.

t(s(I, D, E, S, H), s(NextI, D, NextE, S, H)) :-
    I >= 1, D = 0, E = 0, S = 0, H = 0, NextI = I - 1, NextE = E + 1.
t(s(I, D, E, S, H), s(NextI, NextD, E, S, H)) :-
    I >= 1, D = 0, E = 0, S = 0, H = 0, NextI = I - 1, NextD = D + 1.
t(s(I, D, E, S, H), s(NextI, 0, 0, NextS, NextH)) :-
    I >= 1, D >= 1, NextI = I - 1, NextS = S + E + 1, NextH = H + D.
t(s(I, D, E, S, H), s(NextI, 0, 0, NextS, NextH)) :-
    I >= 1, E >= 1, NextI = I - 1, NextS = S + E + 1, NextH = H + D.
t(s(I, D, E, S, H), s(NextI, 0, 0, NextS, NextH)) :-
    I >= 1, S >= 1, NextI = I - 1, NextS = S + E + 1, NextH = H + D.
t(s(I, D, E, S, H), s(NextI, 0, 0, NextS, NextH)) :-
    I >= 1, H >= 1, NextI = I - 1, NextS = S + E + 1, NextH = H + D.
t(s(I, D, E, S, H), s(NextI, 0, 0, NextS, 1)) :-
    I >= 1, D >= 1, NextI = I - 1, NextS = S + E + H + D.
t(s(I, D, E, S, H), s(NextI, 0, 0, NextS, 1)) :-
    I >= 1, E >= 1, NextI = I - 1, NextS = S + E + H + D.
t(s(I, D, E, S, H), s(NextI, 0, 0, NextS, 1)) :-
    I >= 1, S >= 1, NextI = I - 1, NextS = S + E + H + D.
t(s(I, D, E, S, H), s(NextI, 0, 0, NextS, 1)) :-
    I >= 1, H >= 1, NextI = I - 1, NextS = S + E + H + D.
t(s(I, D, E, S, H), s(I, D, E, S, H)) :- D >= 1.
t(s(I, D, E, S, H), s(I, NextD, NextE, S, H)) :-
    E >= 1, NextE = E - 1, NextD = D + 1.
t(s(I, D, E, S, H), s(I, NextD, E, S, 0)) :- H = 1, S = 0, NextD = D + 1.
t(s(I, D, E, S, H), s(I, NextD, E, 0, H)) :- H = 0, S = 1, NextD = D + 1.
t(s(I, D, E, S, H), s(I, D, E, NextS, 1)) :- H >= 2, NextS = S + H - 1.
t(s(I, D, E, S, H), s(I, D, E, NextS, 1)) :- S >= 2, NextS = S + H - 1.
t(s(I, D, E, S, H), s(I, D, E, NextS, 1)) :- H >= 1, S >= 1, NextS = S + H - 1.
t(s(I, D, E, S, H), s(NextI, NextD, E, S, H)) :-
    D >= 1, NextD = D - 1, NextI = I + 1.
t(s(I, D, E, S, H), s(NextI, D, E, NextS, H)) :-
    S >= 1, NextS = S - 1, NextI = I + 1.
t(s(I, D, E, S, H), s(NextI, D, E, S, NextH)) :-
    H >= 1, NextH = H - 1, NextI = I + 1.
t(s(I, D, E, S, H), s(NextI, D, NextE, S, H)) :-
    E >= 1, NextE = E - 1, NextI = I + 1.

elem(s(_, D, _, _, _), unsafe) :- D >= 2.
elem(s(_, _, E, _, _), unsafe) :- E >= 2.
elem(s(_, D, _, S, _), unsafe) :- D >= 1, S >= 1.
elem(s(_, D, E, _, _), unsafe) :- D >= 1, E >= 1.
elem(s(_, D, _, _, H), unsafe) :- D >= 1, H >= 1.
elem(s(_, _, E, S, _), unsafe) :- E >= 1, S >= 1.
elem(s(_, _, E, _, H), unsafe) :- E >= 1, H >= 1.

% safety: a dirty or exclusive copy is the only valid one.
property(safety, not(ef(unsafe))).
