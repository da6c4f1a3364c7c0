% Nested loops that end, by a ranking function
%
% A worker has some batches left, and some jobs left in the batch at hand. A
% new batch may hold any number of jobs, so the first state sets no bound on
% the steps. Still the pair (Batches, Jobs) falls until the worker is idle.

:- integers.

% State: s(Batches, Jobs)
initial(s(B, J)) :- B >= 0, J >= 0.

t(s(B, J), s(B, NextJ)) :- J >= 1, NextJ = J - 1.
t(s(B, 0), s(NextB, NextJ)) :- B >= 1, NextB = B - 1, NextJ >= 0.
t(s(0, 0), s(NextB, 0)) :- NextB >= 0.

elem(s(0, 0), idle).

% liveness: whatever has happened, the worker will be idle again.
property(liveness, ag(af(idle))).
