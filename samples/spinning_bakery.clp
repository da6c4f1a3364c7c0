% The bakery protocol with busy waiting
%
% As bakery.clp, but a process that waits for its turn spins. A scheduler that
% only ever runs the spinning one starves the other, so liveness needs the two
% assumptions below. Take one out to see the counterexample.

% State: s(P, Q, A, B)
initial(s(think, think, 0, 0)).

first(s(think, Q, _, B), s(wait, Q, B + 1, B)).
first(s(wait, Q, A, B), s(use, Q, A, B)) :- A < B ; B = 0.
first(s(wait, Q, A, B), s(wait, Q, A, B)) :- A >= B, B > 0.
first(s(use, Q, _, B), s(think, Q, 0, B)).

% The second process is the first with the roles swapped.
second(s(P, Q, A, B), s(P, NextQ, A, NextB)) :-
    first(s(Q, P, B, A), s(NextQ, P, NextB, A)).

t(S, T) :- first(S, T).
t(S, T) :- second(S, T).

:- weakly_fair(first).
:- weakly_fair(second).

elem(s(use, use, _, _), unsafe).
elem(s(wait, _, _, _), waiting).
elem(s(use, _, _, _), using).

% safety: the two never use the resource at once.
% liveness: whenever P waits, it gets to use the resource.
% often: on every fair run, P uses it again and again.
property(safety, ag(not(unsafe))).
property(liveness, ag(implies(waiting, af(using)))).
property(often, ltl(always(eventually(using)))).
