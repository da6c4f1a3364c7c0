% A database with a recursive view.
related(X, Y) :- forebear(Z, X), forebear(Z, Y).
forebear(X, Y) :- parent(X, Y).
forebear(X, Y) :- parent(X, Z), forebear(Z, Y).
parent(X, Y) :- father(X, Y).
parent(X, Y) :- mother(X, Y).
father(abe, ben). father(abe, cy). father(ben, dan). father(ben, eve). father(cy, fay).
father(dan, gus). father(hal, ida). father(hal, jo). father(gus, kim).
mother(liz, ben). mother(liz, cy). mother(ida, dan). mother(ida, eve). mother(meg, ida). mother(fay, ned).

stocked(Supplier, Part, Count) :- supplies(Supplier, Part, Count), Count >= 200, city(Supplier, oslo), colour(Part, red).
supplies(s1, p1, 300). supplies(s1, p2, 200). supplies(s2, p1, 100). supplies(s3, p3, 400).
city(s1, oslo). city(s2, oslo). city(s3, rome).
colour(p1, red). colour(p2, blue). colour(p3, red).
