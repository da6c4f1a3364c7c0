% A search that remembers where it has been: ferry guards and prisoners, never fewer guards on a bank.
cross(G, P, Route) :- search(at(G, P, west, z, z), [at(G, P, west, z, z)], Route).
search(at(z, z, east, _, _), Seen, Seen).
search(S, Seen, Route) :- ferry(S, T), calm(T), \+ visited(T, Seen), search(T, [T|Seen], Route).
ferry(at(G, P, west, H, Q), at(G1, P1, east, H1, Q1)) :- boat(G, P, H, Q, G1, P1, H1, Q1).
ferry(at(G, P, east, H, Q), at(G1, P1, west, H1, Q1)) :- boat(H, Q, G, P, H1, Q1, G1, P1).
boat(s(G), P, H, Q, G, P, s(H), Q).
boat(G, s(P), H, Q, G, P, H, s(Q)).
boat(s(G), s(P), H, Q, G, P, s(H), s(Q)).
boat(s(s(G)), P, H, Q, G, P, s(s(H)), Q).
boat(G, s(s(P)), H, Q, G, P, H, s(s(Q))).
calm(at(G, P, _, H, Q)) :- guarded(G, P), guarded(H, Q).
guarded(z, _).
guarded(s(G), P) :- at_least(s(G), P).
at_least(_, z).
at_least(s(X), s(Y)) :- at_least(X, Y).
visited(X, [X|_]).
visited(X, [_|Xs]) :- visited(X, Xs).
