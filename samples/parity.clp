% A proof that needs parity
%
% A walker takes ever longer strides, each 2 longer than the last, forwards or
% backwards. It starts on an odd square with a stride of 2, so it never lands
% on square 0. No set of linear constraints says so, and no loop adds a
% constant: the analysis finds that the square is odd and the stride even.

:- integers.

% State: s(Square, Stride)
initial(s(1, 2)).

t(s(X, D), s(NextX, NextD)) :- NextX = X + D, NextD = D + 2.
t(s(X, D), s(NextX, NextD)) :- NextX = X - D, NextD = D + 2.

elem(s(0, _), unsafe).

% safety: the walker never lands on square 0.
property(safety, not(ef(unsafe))).
