p(X) :- X > 0, !.
p(X) :- format("~w~n", [X]), nl.
p(X) :- assertz(q(X)).
p(X) :- findall(Y, q(Y), X).
p(X) :- var(X).
p(X) :- X @< a.
p(_) :- Goal.
p(X) :- lists:append(X, X, X).
p("text").
greeting --> [hello], !.
greeting --> [hello|_].
true :- p(1).
