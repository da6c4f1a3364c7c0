% A model over Q whose numbers stay whole
%
% A walker starts on square 0 and takes strides of 2, 4, 6 and so on, forwards
% or backwards. Every polyhedron around its squares has square 1001 too. But all
% its numbers are integers, and the way `congruences` finds that they are even.

% State: s(Square, Stride)
initial(s(0, 2)).

t(s(X, D), s(NextX, NextD)) :- NextX = X + D, NextD = D + 2.
t(s(X, D), s(NextX, NextD)) :- NextX = X - D, NextD = D + 2.

elem(s(1001, _), unsafe).

% safety: the walker never lands on square 1001.
property(safety, not(ef(unsafe))).
