% The bakery protocol for two processes
%
% P and Q each think, wait or use the resource. A and B are their tickets: a new
% ticket is one more than the other's, 0 is no ticket, and the smaller ticket
% goes first. Tickets grow without bound.
% The guards also say that no ticket is negative, which an operator may forget.

% State: s(P, Q, A, B)
initial(s(think, think, 0, 0)).

t(s(think, Q, _, B), s(wait, Q, NextA, B)) :- B >= 0, NextA = B + 1.
t(s(wait, Q, A, B), s(use, Q, A, B)) :- A < B.
t(s(wait, Q, A, B), s(use, Q, A, B)) :- B = 0.
t(s(use, Q, _, B), s(think, Q, 0, B)).
t(s(P, think, A, _), s(P, wait, A, NextB)) :- A >= 0, NextB = A + 1.
t(s(P, wait, A, B), s(P, use, A, B)) :- B < A.
t(s(P, wait, A, B), s(P, use, A, B)) :- A = 0.
t(s(P, use, A, _), s(P, think, A, 0)).

elem(s(use, use, _, _), unsafe).
elem(s(wait, _, _, _), waiting).
elem(s(use, _, _, _), using).

% safety: the two never use the resource at once.
% liveness: whenever P waits, it gets to use the resource.
property(safety, not(ef(unsafe))).
property(liveness, ag(implies(waiting, af(using)))).

% Safety again, in the paper's form: no initial state can reach an unsafe one.
prop :- \+ negprop.
negprop :- initial(X), sat(X, eu(true, unsafe)).
