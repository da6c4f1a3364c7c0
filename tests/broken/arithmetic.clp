p(X) :- X = 0*(8/0).
p(X) :- X = 1/(2 - 2).
p(1r0).
p(X) :- X is 2 ** 0.5.
p(X) :- X is sqrt(2).
p(X) :- X =:= 0.5 mod 2.
p(X) :- entailed(q(X)).
