% Array bounds in selection sort
%
% L is the line of the program, I and J are the indices of the outer and inner
% loops, M is that of the least element so far, and N is the array's length. The
% array's contents are left out.

% State: s(L, I, J, M, N)
initial(s(outer, 0, 0, 0, N)) :- N >= 0.

t(s(outer, I, _, _, N), s(inner, I, NextJ, I, N)) :- I =< N - 2, NextJ = I + 1.
t(s(outer, I, J, M, N), s(done, I, J, M, N)) :- I >= N - 1.
t(s(inner, I, J, M, N), s(compare, I, J, M, N)) :- J =< N - 1.
t(s(inner, I, J, M, N), s(outer, NextI, J, M, N)) :- J >= N, NextI = I + 1.
t(s(compare, I, J, _, N), s(swap, I, J, J, N)).
t(s(compare, I, J, M, N), s(swap, I, J, M, N)).
t(s(swap, I, J, M, N), s(inner, I, NextJ, M, N)) :- NextJ = J + 1.

elem(s(compare, _, J, _, _), unsafe) :- J =< -1.
elem(s(compare, _, J, _, N), unsafe) :- J >= N.
elem(s(compare, _, _, M, _), unsafe) :- M =< -1.
elem(s(compare, _, _, M, N), unsafe) :- M >= N.
elem(s(swap, I, _, M, _), unsafe) :- I =< M - 1, I =< -1.
elem(s(swap, I, _, M, N), unsafe) :- I =< M - 1, I >= N.
elem(s(swap, I, _, M, _), unsafe) :- I =< M - 1, M =< -1.
elem(s(swap, I, _, M, N), unsafe) :- I =< M - 1, M >= N.
elem(s(swap, I, _, M, _), unsafe) :- I >= M + 1, I =< -1.
elem(s(swap, I, _, M, N), unsafe) :- I >= M + 1, I >= N.
elem(s(swap, I, _, M, _), unsafe) :- I >= M + 1, M =< -1.
elem(s(swap, I, _, M, N), unsafe) :- I >= M + 1, M >= N.

% safety: every index compared or swapped lies in 0 to N - 1.
property(safety, not(ef(unsafe))).
