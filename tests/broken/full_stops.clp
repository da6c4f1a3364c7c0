initial(s(0))
t(s(X), s(Y)) :- Y = X + 1
t(s(X), s(Y)) :- Y = X - 1,
elem(s(X), low) :- X < 0.
a :- b c :- d.
a :- b, c :- d.
a.b.
p(X) :- X > 0.
    X < 9.
p(X) :- X > 0
    X < 9.
property(safety, not(ef(low)))
