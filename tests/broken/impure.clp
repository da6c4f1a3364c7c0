p(X) :- X > 0, !.
p(X) :- (X > 0 -> true ; fail).
p(X) :- format("~w~n", [X]), nl.
p(X) :- assertz(q(X)).
p(X) :- findall(Y, q(Y), X).
p(X) :- var(X).
p(X) :- X == a.
p(X) :- call(X), X.
p(X) :- lists:append(X, X, X).
p("text").
greeting --> [hello].
true :- p(1).
