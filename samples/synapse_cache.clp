% The Synapse N+1 cache coherence protocol
%
% Any number of caches share one memory line. The state counts the caches that
% hold it in each way: invalid (I), valid (V), dirty (D).

% State: s(I, V, D)
initial(s(N, 0, 0)) :- N >= 1.

t(s(I, V, D), s(NextI, NextV, 0)) :- I >= 1, NextI = I + D - 1, NextV = V + 1.
t(s(I, V, D), s(NextI, 0, 1)) :- V >= 1, NextI = I + V + D - 1.
t(s(I, V, D), s(NextI, 0, 1)) :- I >= 1, NextI = I + V + D - 1.

elem(s(_, _, D), unsafe) :- D >= 2.
elem(s(_, V, D), unsafe) :- D >= 1, V >= 1.

% safety: a dirty copy is the only usable one.
property(safety, not(ef(unsafe))).
