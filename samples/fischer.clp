% Fischer's protocol, with its two delays left open
%
% A process that sees the lock free writes its number there within the time A.
% It waits for longer than B, and enters if the number is still its own. X and
% Y are the clocks of the two processes.
%
% The property fails for some delays. `kripq when fischer.clp` says for which it
% holds: where the time to write is at most the time to wait.

% State: s(P, Q, Lock, X, Y, A, B)
initial(s(idle, idle, 0, 0, 0, A, B)) :- A > 0, B > 0.

t(s(P, Q, Lock, X, Y, A, B), s(NextP, Q, NextLock, NextX, Y, A, B)) :-
    step(1, B, at(P, Lock, X), at(NextP, NextLock, NextX)).
t(s(P, Q, Lock, X, Y, A, B), s(P, NextQ, NextLock, X, NextY, A, B)) :-
    step(2, B, at(Q, Lock, Y), at(NextQ, NextLock, NextY)).
t(s(P, Q, Lock, X, Y, A, B), s(P, Q, Lock, X + D, Y + D, A, B)) :-
    D > 0, may_stay(P, X + D, A), may_stay(Q, Y + D, A).

step(_, _, at(idle, 0, _), at(write, 0, 0)).
step(Me, _, at(write, _, _), at(wait, Me, 0)).
step(Me, B, at(wait, Me, X), at(use, Me, X)) :- X > B.
step(Me, B, at(wait, Lock, X), at(idle, Lock, X)) :- X > B, Lock =\= Me.
step(_, _, at(use, _, X), at(idle, 0, X)).

may_stay(write, X, A) :- X =< A.
may_stay(P, _, _) :- P \= write.

elem(s(use, use, _, _, _, _, _), unsafe).

% mutex: the two never use the resource at once.
property(mutex, ag(not(unsafe))).
