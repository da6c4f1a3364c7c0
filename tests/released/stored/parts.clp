inside(X) :- X >= 0, X =< 10.
