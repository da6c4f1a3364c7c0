:- initialization(main).
initial(s(idle, X)) :- X > 1, X < 1.
t(s(idle, X), s(busy, Y)) :- X > 0.
t(s(busy, X), s(idle, X)) :- X > 5, X < 3.
t(s(busy, Count), s(busy, X)) :- X = Cuont + 1.
t(s(busy, X), s(busy, X mod 2)).
t(s(busy, X), s(busy, Y)) :- Y = max(X, 0), enable(X).
elem(s(busy), working).
enabled(_) :- \+ stuck(Y), \+ stuck(Y).
stuck(1).
