% The bakery, without a word on negative tickets
%
% As bakery.clp, but no guard says that a ticket is never negative. That is true
% all the same. But an operator that forgets it lets Phase 2 count down through
% negative tickets for ever, and only widenmax and widensum end. Try `:compare`.

% State: s(P, Q, A, B)
initial(s(think, think, 0, 0)).

t(s(think, Q, _, B), s(wait, Q, NextA, B)) :- NextA = B + 1.
t(s(wait, Q, A, B), s(use, Q, A, B)) :- A < B.
t(s(wait, Q, A, B), s(use, Q, A, B)) :- B = 0.
t(s(use, Q, _, B), s(think, Q, 0, B)).
t(s(P, think, A, _), s(P, wait, A, NextB)) :- NextB = A + 1.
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
