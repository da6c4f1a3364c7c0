% A pool of threads that share a batch queue
%
% Any number of workers take jobs from a queue, under one lock. A worker that
% finds no job waits. The dispatcher adds jobs in batches of 250, and then wakes
% all who wait. It may pause the pool once the queue is empty and all 250
% results are in.

:- integers.

% State: s(Idle, Locked, Waiting, Busy, Lock, Jobs, Done, Paused)
initial(s(N, 0, 0, 0, 1, 0, 250, 0)) :- N >= 1.

% A worker takes the lock, and then a job or a rest.
t(s(I, L, W, B, K, J, D, P), s(I1, L1, W, B, K1, J, D, P)) :-
    I >= 1, K >= 1, I1 = I - 1, L1 = L + 1, K1 = K - 1.
t(s(I, L, W, B, K, J, D, P), s(I, L1, W, B1, K1, J1, D, P)) :-
    L >= 1, J >= 1, L1 = L - 1, B1 = B + 1, K1 = K + 1, J1 = J - 1.
t(s(I, L, W, B, K, 0, D, P), s(I, L1, W1, B, K1, 0, D, P)) :-
    L >= 1, L1 = L - 1, W1 = W + 1, K1 = K + 1.
t(s(I, L, W, B, K, J, D, P), s(I1, L, W, B1, K, J, D1, P)) :-
    B >= 1, B1 = B - 1, I1 = I + 1, D1 = D + 1.

% The dispatcher collects a batch and pauses. Later it hands out the next.
t(s(I, L, W, B, K, J, D, P), s(I, L, W, B, K1, J, D1, P1)) :-
    K >= 1, D >= 250, K1 = K - 1, D1 = D - 250, P1 = P + 1.
t(s(I, L, W, B, K, J, D, P), s(I1, L, 0, B, K1, J1, D, P1)) :-
    P >= 1, P1 = P - 1, K1 = K + 1, J1 = J + 250, I1 = I + W.

elem(s(_, _, _, B, _, _, _, P), disturbed) :- B >= 1, P >= 1.
elem(s(_, _, W, _, _, J, _, _), overslept) :- W >= 1, J >= 1.
elem(s(_, _, W, B, _, _, _, _), crowded) :- B >= 250, W >= 10.

% quiet: no job runs during a pause.
property(quiet, not(ef(disturbed))).
% alert: no worker waits while there is a job.
property(alert, not(ef(overslept))).
% roomy: fails. It takes 260 workers and over 500 steps.
property(roomy, not(ef(crowded))).
