% One use of each construct of the language, and arithmetic in arguments.
:- module(language, []).
:- use_module(library(clpq)).
:- op(700, xfx, ===>).
:- include('parts.clp').

initial(s(_, 0, 1)).
t(s(idle, X, R), s(busy, X + 1, 1 - R)) :- X =< 1_000.
t(s(busy, X, R), s(idle, X - 1, R)) :- X .>=. 1.
t(s(busy, X, R), s(busy, Y, R)) :- {Y >= X, Y < X + 1/2}, Y ≤ 0x10.
t(s(idle, X, R), s(idle, X / 2, R)) :- ( X > 0.5 ; X =:= 1r4 ).
elem(s(_, X, _), negative) :- X < 0.
elem(s(_, _, R), bit) :- R >= 0, R =< 1.
elem(s(M, _, _), 'at rest') :- M \= busy.

property(safety, not(ef(negative))).
property(bits, ag(bit)).
property(rests, ag('at rest')).

a ===> b.
step(X, Y) :- X ===> Y.
distance(X, Y, D) :- D is abs(X - Y).
small(L) :- forall(member(X, L), X < 10).
outside(X) :- \+ inside(X).
double(X, 2 * X).
len([], 0).
len([_|T], N + 1) :- len(T, N).
down(0, []).
down(N, [N|T]) :- N > 0, down(N - 1, T).
