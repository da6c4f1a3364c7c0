% An imperative language whose store is not known when it is compiled.
write_to([], Key, V, [Key/V]).
write_to([Key/_|T], Key, V, [Key/V|T]).
write_to([Other/W|T], Key, V, [Other/W|U]) :- Key \= Other, write_to(T, Key, V, U).
read_from(Key, [Key/V|_], V).
read_from(Key, [Other/_|T], V) :- Key \= Other, read_from(Key, T, V).

exec(skip, E, E).
exec(let(X, A), E, F) :- eval(A, E, V), write_to(E, X, V, F).
exec(seq(A, B), E, G) :- exec(A, E, F), exec(B, F, G).
exec(if(C, A, B), E, F) :- test(C, E, R), branch(R, A, B, E, F).
exec(while(C, A), E, F) :- exec(if(C, seq(A, while(C, A)), skip), E, F).
branch(yes, A, _, E, F) :- exec(A, E, F).
branch(no, _, B, E, F) :- exec(B, E, F).
test(at_most(A, B), E, R) :- eval(A, E, X), eval(B, E, Y), at_most(X, Y, R).
at_most(X, Y, yes) :- X =< Y.
at_most(X, Y, no) :- X > Y.
eval(int(N), _, N).
eval(var(X), E, V) :- read_from(X, E, V).
eval(sum(A, B), E, V) :- eval(A, E, X), eval(B, E, Y), V is X + Y.
eval(product(A, B), E, V) :- eval(A, E, X), eval(B, E, Y), V is X * Y.

raise(Base, Power, E, F) :-
    exec(seq(let(base, int(Base)), seq(let(power, int(Power)), seq(let(i, int(1)), seq(let(result, var(base)),
         while(at_most(sum(var(i), int(1)), var(power)),
               seq(let(i, sum(var(i), int(1))), let(result, product(var(result), var(base))))))))), E, F).
