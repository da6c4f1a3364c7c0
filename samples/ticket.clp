% The ticket protocol for two processes
%
% P and Q each think, wait or use the resource. A and B are their tickets, T is
% the next ticket to hand out, and S is the one being served.

% State: s(P, Q, A, B, T, S)
initial(s(think, think, _, _, T, T)).

t(s(think, Q, _, B, T, S), s(wait, Q, T, B, NextT, S)) :- NextT = T + 1.
t(s(wait, Q, A, B, T, S), s(use, Q, A, B, T, S)) :- A =< S.
t(s(use, Q, A, B, T, S), s(think, Q, A, B, T, NextS)) :- NextS = S + 1.
t(s(P, think, A, _, T, S), s(P, wait, A, T, NextT, S)) :- NextT = T + 1.
t(s(P, wait, A, B, T, S), s(P, use, A, B, T, S)) :- B =< S.
t(s(P, use, A, B, T, S), s(P, think, A, B, T, NextS)) :- NextS = S + 1.

elem(s(use, use, _, _, _, _), unsafe).
elem(s(wait, _, _, _, _, _), waiting).
elem(s(use, _, _, _, _, _), using).

% safety: the two never use the resource at once.
% liveness: whenever P waits, it gets to use the resource.
property(safety, not(ef(unsafe))).
property(liveness, ag(implies(waiting, af(using)))).
