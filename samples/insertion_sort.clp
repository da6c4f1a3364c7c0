% Array bounds in insertion sort
%
% L is the line of the program, K and I are the indices of the outer and inner
% loops, and N is the array's length. The array's contents are left out, so a
% comparison may go either way.

% State: s(L, K, I, N)
initial(s(outer, 1, 0, N)) :- N >= 0.

t(s(outer, K, I, N), s(read, K, I, N)) :- K =< N - 1.
t(s(outer, K, I, N), s(done, K, I, N)) :- K >= N.
t(s(read, K, _, N), s(inner, K, NextI, N)) :- NextI = K - 1.
t(s(inner, K, I, N), s(shift, K, I, N)) :- I >= 0.
t(s(inner, K, I, N), s(write, K, I, N)).
t(s(shift, K, I, N), s(inner, K, NextI, N)) :- NextI = I - 1.
t(s(write, K, I, N), s(outer, NextK, I, N)) :- NextK = K + 1.

elem(s(read, K, _, _), unsafe) :- K =< -1.
elem(s(read, K, _, N), unsafe) :- K >= N.
elem(s(shift, _, I, _), unsafe) :- I =< -1.
elem(s(shift, _, I, N), unsafe) :- I + 1 >= N.
elem(s(write, _, I, _), unsafe) :- I + 1 =< -1.
elem(s(write, _, I, N), unsafe) :- I + 1 >= N.

% safety: every index read or written lies in 0 to N - 1.
property(safety, not(ef(unsafe))).
