% Two processes and a lock, with no promise of a turn
%
% P and Q each think, wait or use the resource, and only one may use it at a
% time. N counts the turns that Q has had. Nothing says who gets the lock, so
% liveness fails. Which assumption of fairness would make it hold?

% State: s(P, Q, N)
initial(s(think, think, 0)).

asks(s(think, Q, N), s(wait, Q, N)).
enters(s(wait, Q, N), s(use, Q, N)) :- Q \= use.
leaves(s(use, Q, N), s(think, Q, N)).

other(s(P, think, N), s(P, wait, N)).
other(s(P, wait, N), s(P, use, N + 1)) :- P \= use.
other(s(P, use, N), s(P, think, N)).

t(S, T) :- asks(S, T).
t(S, T) :- enters(S, T).
t(S, T) :- leaves(S, T).
t(S, T) :- other(S, T).

elem(s(wait, _, _), waiting).
elem(s(use, _, _), using).

% liveness: whenever P waits, it gets to use the resource.
property(liveness, ag(implies(waiting, af(using)))).
