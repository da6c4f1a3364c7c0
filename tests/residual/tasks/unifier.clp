% Unification of terms in a ground representation, with the occurs check.
mgu(A, B, S) :- unify(A, B, [], S).
unify(var(N), T, S0, S) :- bound(N, S0, V), unify(V, T, S0, S).
unify(var(N), var(M), S0, S) :- \+ is_bound(N, S0), bound(M, S0, V), unify(var(N), V, S0, S).
unify(var(N), var(N), S, S) :- \+ is_bound(N, S).
unify(var(N), var(M), S, [is(N, var(M))|S]) :- N \== M, \+ is_bound(N, S), \+ is_bound(M, S).
unify(var(N), fun(F, As), S, [is(N, fun(F, As))|S]) :- \+ is_bound(N, S), \+ occurs(N, fun(F, As), S).
unify(fun(F, As), var(N), S0, S) :- unify(var(N), fun(F, As), S0, S).
unify(fun(F, As), fun(F, Bs), S0, S) :- unify_all(As, Bs, S0, S).
unify_all([], [], S, S).
unify_all([A|As], [B|Bs], S0, S) :- unify(A, B, S0, S1), unify_all(As, Bs, S1, S).
bound(N, [is(N, V)|_], V).
bound(N, [is(M, _)|S], V) :- N \== M, bound(N, S, V).
is_bound(N, S) :- bound(N, S, _).
occurs(N, var(N), _).
occurs(N, var(M), S) :- N \== M, bound(M, S, V), occurs(N, V, S).
occurs(N, fun(_, As), S) :- occurs_in(N, As, S).
occurs_in(N, [A|_], S) :- occurs(N, A, S).
occurs_in(N, [_|As], S) :- occurs_in(N, As, S).
