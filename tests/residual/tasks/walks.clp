% More goals that build a list or a tree only to walk it.
join([], L, L).
join([X|Xs], L, [X|Ys]) :- join(Xs, L, Ys).
final(X, [X]).
final(X, [_|Xs]) :- final(X, Xs).
joined_last(L, Y, X) :- join(L, [Y], M), final(X, M).

turn([], A, A).
turn([X|Xs], A, R) :- turn(Xs, [X|A], R).
turned_last(L, X) :- turn(L, [a], R), final(X, R).
proper([]).
proper([_|Xs]) :- proper(Xs).
checked_turn([], A, A).
checked_turn([X|Xs], A, R) :- proper(A), checked_turn(Xs, [X|A], R).
slow_turn([], []).
slow_turn([X|Xs], R) :- slow_turn(Xs, S), join(S, [X], R).

halve([], []).
halve([X], [X]).
halve([X, X|T], [X|U]) :- halve(T, U).
halve([X, Y|T], [X|U]) :- X \== Y, halve([Y|T], U).
halve_twice(L, R) :- halve(L, M), halve(M, R).

greatest([], M, M).
greatest([X|Xs], N, M) :- X =< N, greatest(Xs, N, M).
greatest([X|Xs], N, M) :- X > N, greatest(Xs, X, M).
extent([], 0).
extent([_|Xs], N) :- extent(Xs, M), N is M + 1.
greatest_and_extent(L, M, N) :- greatest(L, 0, M), extent(L, N).

spin(leaf(N), leaf(N)).
spin(tree(L, N, R), tree(A, N, B)) :- spin(L, A), spin(R, B).
spin(tree(L, N, R), tree(B, N, A)) :- spin(L, A), spin(R, B).
trim(leaf(N), leaf(N)).
trim(tree(_, z, _), leaf(z)).
trim(tree(L, s(N), R), tree(A, s(N), B)) :- trim(L, A), trim(R, B).
spin_trim(T, U) :- spin(T, S), trim(S, U).

range(M, N, []) :- M > N.
range(M, N, [M|L]) :- M =< N, K is M + 1, range(K, N, L).
squares([], []).
squares([X|Xs], [Y|Ys]) :- square(X, Y), squares(Xs, Ys).
square(X, Y) :- Y is X * X.
add_up([], S, S).
add_up([X|Xs], A, S) :- B is A + X, add_up(Xs, B, S).
sum_of_squares(N, S) :- range(1, N, L), squares(L, Q), add_up(Q, 0, S).
squared(leaf(X), leaf(Y)) :- square(X, Y).
squared(fork(L, R), fork(A, B)) :- squared(L, A), squared(R, B).
weight(leaf(X), X).
weight(fork(L, R), S) :- weight(L, A), weight(R, B), S is A + B.
squared_weight(T, S) :- squared(T, Q), weight(Q, S).

flipped(Rows, []) :- exhausted(Rows).
flipped(Rows, [Column|Columns]) :- column(Rows, Column, Rest), flipped(Rest, Columns).
column([], [], []).
column([[X|Xs]|Rows], [X|Column], [Xs|Rest]) :- column(Rows, Column, Rest).
exhausted([]).
exhausted([[]|Rows]) :- exhausted(Rows).

apply_all(_, [], []).
apply_all(P, [X|Xs], [Y|Ys]) :- Goal =.. [P, X, Y], call(Goal), apply_all(P, Xs, Ys).
reduce(_, Base, [], Base).
reduce(P, Base, [X|Xs], R) :- reduce(P, Base, Xs, S), Goal =.. [P, X, S, R], call(Goal).
plus_of(X, Y, Z) :- Z is X + Y.
row_sum(L, S) :- reduce(plus_of, 0, L, S).
backwards(L, R) :- turn(L, [], R).

has(X, [X|_]).
has(X, [_|T]) :- has(X, T).
once_each([], []).
once_each([X|T], R) :- (has(X, T) -> R = S ; R = [X|S]), once_each(T, S).
kinds(L, N) :- once_each(L, D), extent(D, N).
