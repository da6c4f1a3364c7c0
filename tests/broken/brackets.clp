t(s(X, s(X)) :- X > 0.
t(s(X)), s(X)).
p([a, b).
p(a,, b).
p (a).
P(a).
p(X) :- {X > 0.
p(X) :- X > .
p(X) :- X > 0, .
, p.
p(a
p(b).
