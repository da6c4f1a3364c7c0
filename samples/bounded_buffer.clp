% Two producers, two consumers, a bounded buffer
%
% P1 and P2 count the items produced, C1 and C2 those consumed. The buffer has S
% slots, of which A are free.

% State: s(P1, P2, C1, C2, A, S)
initial(s(0, 0, 0, 0, S, S)) :- S >= 1.

t(s(P1, P2, C1, C2, A, S), s(NextP1, P2, C1, C2, NextA, S)) :-
    A >= 1, NextA = A - 1, NextP1 = P1 + 1.
t(s(P1, P2, C1, C2, A, S), s(P1, NextP2, C1, C2, NextA, S)) :-
    A >= 1, NextA = A - 1, NextP2 = P2 + 1.
t(s(P1, P2, C1, C2, A, S), s(P1, P2, NextC1, C2, NextA, S)) :-
    A =< S - 1, NextA = A + 1, NextC1 = C1 + 1.
t(s(P1, P2, C1, C2, A, S), s(P1, P2, C1, NextC2, NextA, S)) :-
    A =< S - 1, NextA = A + 1, NextC2 = C2 + 1.

elem(s(P1, P2, C1, C2, _, _), unsafe) :- P1 + P2 - C1 - C2 < 0.
elem(s(P1, P2, C1, C2, _, S), unsafe) :- P1 + P2 - C1 - C2 > S.

% safety: the items produced and not yet consumed number between 0 and S.
property(safety, not(ef(unsafe))).
