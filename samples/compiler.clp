% An interpreter, and the first Futamura projection
%
% Try  :specialize run(triangle, N, Sum)
% An interpreter that is specialized to a program is that program compiled: one
% predicate for each loop, with the program's variables as its arguments.

% run(Name, N, Sum): started with n = N, the program ends with sum = Sum.
run(Name, N, Sum) :-
    program(Name, Program),
    do(Program, [var(n, N), var(i, 0), var(sum, 0)], Store),
    get(sum, Store, Sum).

program(triangle,
    while(less(i, n), [set(i, plus(i, num(1))), set(sum, plus(sum, i))])).

do([], Store, Store).
do([First|Rest], S0, S) :- do(First, S0, S1), do(Rest, S1, S).
do(set(Name, E), S0, S) :- eval(E, S0, V), put(Name, V, S0, S).
do(while(less(A, B), _), S, S) :- eval(A, S, X), eval(B, S, Y), X >= Y.
do(while(less(A, B), Body), S0, S) :-
    eval(A, S0, X), eval(B, S0, Y), X < Y,
    do(Body, S0, S1), do(while(less(A, B), Body), S1, S).

eval(num(V), _, V).
eval(plus(A, B), S, V) :- eval(A, S, X), eval(B, S, Y), V is X + Y.
eval(Name, S, V) :- get(Name, S, V).

get(Name, [var(Name, V)|_], V).
get(Name, [var(Other, _)|S], V) :- Name \= Other, get(Name, S, V).

put(Name, V, [var(Name, _)|S], [var(Name, V)|S]).
put(Name, V, [var(Other, W)|S0], [var(Other, W)|S]) :-
    Name \= Other, put(Name, V, S0, S).
