t(s(X), s(X')) :- X > 0.
t(s(X), s(X')) :- X' = X + 1.
p(‘a’).
p(X) :- X → 1.
p(€).
p('open).
p('\q').
p(8'9).
/* never closed
p.
