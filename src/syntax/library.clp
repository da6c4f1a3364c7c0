% The pure list predicates that other Prologs have without asking.
% A program gets those that it calls and does not define.

member(X, [X|_]).
member(X, [_|Xs]) :- member(X, Xs).

append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).

select(X, [X|Xs], Xs).
select(X, [Y|Xs], [Y|Ys]) :- select(X, Xs, Ys).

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

between(Low, High, Low) :- Low =< High.
between(Low, High, X) :- Low + 1 =< High, between(Low + 1, High, X).
