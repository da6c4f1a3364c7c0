% A Petri net with an arc that empties a place
%
% X and Y count the tokens in two places. One transition empties X and puts a
% token in Y; the other turns a token of Y into two of X.

% State: s(X, Y)
initial(s(X, 0)) :- X >= 0.

t(s(X, Y), s(0, NextY)) :- X >= 1, NextY = Y + 1.
t(s(X, Y), s(NextX, NextY)) :- Y >= 1, NextY = Y - 1, NextX = X + 2.

elem(s(_, Y), unsafe) :- Y >= 2.
elem(s(X, Y), unsafe) :- Y >= 1, X >= 1.

% safety: Y holds at most one token, and then X holds none.
property(safety, not(ef(unsafe))).
