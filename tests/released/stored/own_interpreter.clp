% A whole interpreter of the program's own, in which `ex` looks two steps ahead.
initial(s(0)).
t(s(X), s(X + 1)).
elem(s(2), two).

sat(X, F) :- elem(X, F).
sat(X, not(F)) :- \+ sat(X, F).
sat(X, ex(F)) :- t(X, Y), t(Y, Z), sat(Z, F).

prop :- \+ negprop.
negprop :- initial(X), sat(X, not(ex(two))).
