% The bakery protocol for three processes
%
% P, Q and R each think, wait or use the resource. A, B and C are their tickets:
% a new ticket is one more than the largest other, and the smallest ticket goes
% first.
% The guards also say that no ticket is negative, which an operator may forget.

% State: s(P, Q, R, A, B, C)
initial(s(think, think, think, 0, 0, 0)).

t(s(think, Q, R, _, B, C), s(wait, Q, R, NextA, B, C)) :-
    B >= C, B >= 0, NextA = B + 1.
t(s(think, Q, R, _, B, C), s(wait, Q, R, NextA, B, C)) :-
    B < C, C >= 0, NextA = C + 1.
t(s(wait, Q, R, A, B, C), s(use, Q, R, A, B, C)) :- A < B, A < C.
t(s(wait, Q, R, A, B, C), s(use, Q, R, A, B, C)) :- A < B, C = 0.
t(s(wait, Q, R, A, B, C), s(use, Q, R, A, B, C)) :- B = 0, A < C.
t(s(wait, Q, R, A, B, C), s(use, Q, R, A, B, C)) :- B = 0, C = 0.
t(s(use, Q, R, _, B, C), s(think, Q, R, 0, B, C)).
t(s(P, think, R, A, _, C), s(P, wait, R, A, NextB, C)) :-
    A >= C, A >= 0, NextB = A + 1.
t(s(P, think, R, A, _, C), s(P, wait, R, A, NextB, C)) :-
    A < C, C >= 0, NextB = C + 1.
t(s(P, wait, R, A, B, C), s(P, use, R, A, B, C)) :- B < A, B < C.
t(s(P, wait, R, A, B, C), s(P, use, R, A, B, C)) :- B < A, C = 0.
t(s(P, wait, R, A, B, C), s(P, use, R, A, B, C)) :- A = 0, B < C.
t(s(P, wait, R, A, B, C), s(P, use, R, A, B, C)) :- A = 0, C = 0.
t(s(P, use, R, A, _, C), s(P, think, R, A, 0, C)).
t(s(P, Q, think, A, B, _), s(P, Q, wait, A, B, NextC)) :-
    A >= B, A >= 0, NextC = A + 1.
t(s(P, Q, think, A, B, _), s(P, Q, wait, A, B, NextC)) :-
    A < B, B >= 0, NextC = B + 1.
t(s(P, Q, wait, A, B, C), s(P, Q, use, A, B, C)) :- C < A, C < B.
t(s(P, Q, wait, A, B, C), s(P, Q, use, A, B, C)) :- C < A, B = 0.
t(s(P, Q, wait, A, B, C), s(P, Q, use, A, B, C)) :- A = 0, C < B.
t(s(P, Q, wait, A, B, C), s(P, Q, use, A, B, C)) :- A = 0, B = 0.
t(s(P, Q, use, A, B, _), s(P, Q, think, A, B, 0)).

elem(s(use, use, _, _, _, _), unsafe).
elem(s(use, _, use, _, _, _), unsafe).
elem(s(_, use, use, _, _, _), unsafe).

% safety: no two processes use the resource at once.
property(safety, not(ef(unsafe))).
