p(X) :- X != 1.
p(X) :- X => 1.
p(X) :- X>=-1.
p(X) :- X<-1.
p(X) :- 0 < X < 9.
p(X) :- 2X > 1.
p(X) :- X > 0 and X < 9.
p(X) :- not q(X).
p(X) :- X #= 1.
p(X) :- X > 0, < 9.
p(X) :- \+(q(X), r(X)).
p(X) :- x > X.
p(X) :- X > 0, X + 1.
