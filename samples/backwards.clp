% A proof that is found backwards
%
% A marker starts on square 1. It may double its square, which makes its stride
% 3 longer, or go back by a stride. It never lands on square 201. No polyhedron
% and no congruence describes the squares that it reaches. But only multiples
% of 3 lead to 201, and the way `iteration` finds that on its pass backwards.

:- integers.

% State: s(Square, Stride)
initial(s(1, 0)).

t(s(X, D), s(NextX, NextD)) :- NextX = 2*X, NextD = D + 3.
t(s(X, D), s(NextX, D)) :- NextX = X - D.

elem(s(201, _), unsafe).

% safety: the marker never lands on square 201.
property(safety, not(ef(unsafe))).
