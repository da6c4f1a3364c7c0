% Interpreters of logic programs whose variables are Prolog's own.
law(has(X, L), [join(_, [X|_], L)]).
law(join([], L, L), []).
law(join([X|Xs], L, [X|Ys]), [join(Xs, L, Ys)]).
law(among(X, [X|_]), []).
law(among(X, [_|Xs]), [among(X, Xs)]).
law(shared(X, A, B), [among(X, A), among(X, B)]).
law(join3(A, B, C, D), [join(A, B, E), join(E, C, D)]).

solve([]).
solve([G|Gs]) :- law(G, Body), solve(Body), solve(Gs).

counted([], N, N).
counted([G|Gs], N, K) :- law(G, Body), counted(Body, s(N), M), counted(Gs, M, K).

height([], z).
height([G|Gs], H) :- law(G, Body), height(Body, A), height(Gs, B), larger(s(A), B, H).
larger(X, z, X).
larger(z, s(X), s(X)).
larger(s(X), s(Y), s(Z)) :- larger(X, Y, Z).

% It gives up a goal that it is already working on.
careful([], _).
careful([G|Gs], Above) :- \+ listed(G, Above), fact(G, Body), careful(Body, [G|Above]), careful(Gs, Above).
listed(X, [X|_]).
listed(X, [_|Xs]) :- listed(X, Xs).
fact(even(z), []).
fact(even(s(X)), [odd(X)]).
fact(odd(s(X)), [even(X)]).

% Model elimination: a goal is closed by an ancestor's complement, or extended by a clause.
refute([], _).
refute([L|Ls], Path) :- opposite(L, M), listed(M, Path), refute(Ls, Path).
refute([L|Ls], Path) :- contrapositive(L, Body), refute(Body, [L|Path]), refute(Ls, Path).
opposite(pos(A), neg(A)).
opposite(neg(A), pos(A)).
contrapositive(pos(app([], L, L)), []).
contrapositive(pos(app([X|Xs], L, [X|Ys])), [pos(app(Xs, L, Ys))]).
contrapositive(neg(app(Xs, L, Ys)), [neg(app([X|Xs], L, [X|Ys]))]).
