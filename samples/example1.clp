% Example 1 of the paper: a counter that only rises
%
% X1 never changes. X2 may fall where X1 >= 1 and may rise where X1 =< 2. Every
% initial state has X1 =< 0, so X2 never falls. Neither top-down nor bottom-up
% evaluation of prop ends; after specialization, bottom-up does.

initial(s(X1, X2)) :- X1 =< 0, X2 = 0.

t(s(X1, X2), s(Y1, Y2)) :- X1 >= 1, Y1 = X1, Y2 = X2 - 1.
t(s(X1, X2), s(Y1, Y2)) :- X1 =< 2, Y1 = X1, Y2 = X2 + 1.

elem(s(_, X2), negative) :- X2 < 0.

% No initial state can reach a state in which X2 is negative.
prop :- \+ negprop.
negprop :- initial(X), sat(X, eu(true, negative)).
