% The pure predicates on lists and numbers that other Prologs have without asking.
% A program gets those that it calls and does not define.

member(X, [X|_]).
member(X, [_|Xs]) :- member(X, Xs).

append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).

select(X, [X|Xs], Xs).
select(X, [Y|Xs], [Y|Ys]) :- select(X, Xs, Ys).

permutation(Xs, Ys) :- same_length(Xs, Ys), permuted(Xs, Ys).
permuted([], []).
permuted(Xs, [Y|Ys]) :- select(Y, Xs, Rest), permuted(Rest, Ys).

same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Zs]) :- nextto(X, Y, Zs).

last([X], X).
last([_, Y|Xs], X) :- last([Y|Xs], X).

% The last argument shrinks with the result, so that either list may be the known one.
reverse(Xs, Ys) :- reverse_onto(Xs, [], Ys, Ys).
reverse_onto([], Ys, Ys, []).
reverse_onto([X|Xs], Done, Ys, [_|Rest]) :- reverse_onto(Xs, [X|Done], Ys, Rest).

length([], 0).
length([_|Xs], N) :- N >= 1, length(Xs, N - 1).

nth0(0, [X|_], X).
nth0(N, [_|Xs], X) :- N >= 1, nth0(N - 1, Xs, X).

nth1(1, [X|_], X).
nth1(N, [_|Xs], X) :- N >= 2, nth1(N - 1, Xs, X).

sum_list([], 0).
sum_list([X|Xs], X + Sum) :- sum_list(Xs, Sum).

sumlist(Xs, Sum) :- sum_list(Xs, Sum).

max_list([X], X).
max_list([X, Y|Zs], Max) :- X >= Y, max_list([X|Zs], Max).
max_list([X, Y|Zs], Max) :- X < Y, max_list([Y|Zs], Max).

min_list([X], X).
min_list([X, Y|Zs], Min) :- X =< Y, min_list([X|Zs], Min).
min_list([X, Y|Zs], Min) :- X > Y, min_list([Y|Zs], Min).

numlist(High, High, [High]).
numlist(Low, High, [Low|Xs]) :- Low + 1 =< High, numlist(Low + 1, High, Xs).

succ(X, X + 1) :- X >= 0.

plus(X, Y, X + Y).

between(Low, High, Low) :- Low =< High.
between(Low, High, X) :- Low + 1 =< High, between(Low + 1, High, X).
between(Low, inf, Low).
between(Low, inf, X) :- Low + 1 =< X, between(Low + 1, inf, X).
between(Low, infinite, Low).
between(Low, infinite, X) :- Low + 1 =< X, between(Low + 1, infinite, X).

maplist(_, []).
maplist(G, [A|As]) :- call(G, A), maplist(G, As).

maplist(_, [], []).
maplist(G, [A|As], [B|Bs]) :- call(G, A, B), maplist(G, As, Bs).

maplist(_, [], [], []).
maplist(G, [A|As], [B|Bs], [C|Cs]) :- call(G, A, B, C), maplist(G, As, Bs, Cs).

maplist(_, [], [], [], []).
maplist(G, [A|As], [B|Bs], [C|Cs], [D|Ds]) :- call(G, A, B, C, D), maplist(G, As, Bs, Cs, Ds).

foldl(_, [], V, V).
foldl(G, [A|As], V0, V) :- call(G, A, V0, V1), foldl(G, As, V1, V).

foldl(_, [], [], V, V).
foldl(G, [A|As], [B|Bs], V0, V) :- call(G, A, B, V0, V1), foldl(G, As, Bs, V1, V).

foldl(_, [], [], [], V, V).
foldl(G, [A|As], [B|Bs], [C|Cs], V0, V) :- call(G, A, B, C, V0, V1), foldl(G, As, Bs, Cs, V1, V).

include(_, [], []).
include(G, [X|Xs], In) :- (call(G, X) -> In = [X|Ins] ; In = Ins), include(G, Xs, Ins).

exclude(_, [], []).
exclude(G, [X|Xs], Out) :- (call(G, X) -> Out = Outs ; Out = [X|Outs]), exclude(G, Xs, Outs).
