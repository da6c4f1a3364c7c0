% What call/N runs when its goal is a control construct or a comparison.

(A, B) :- call(A), call(B).
(A ; _) :- call(A).
(_ ; B) :- call(B).
(C -> T) :- (call(C) -> call(T)).
'$if'(C, T, E) :- (call(C) -> call(T) ; call(E)).
(\+ G) :- \+ call(G).
not(G) :- \+ call(G).
{G} :- call(G).

A = B :- A = B.
A \= B :- A \= B.
A \== B :- A \== B.
dif(A, B) :- dif(A, B).

A is B :- A is B.
A =:= B :- A =:= B.
A =\= B :- A =\= B.
A < B :- A < B.
A =< B :- A =< B.
A > B :- A > B.
A >= B :- A >= B.

% For phrase/3 on \+, and for arg/3 with an unknown position.
'$unmatched'(Body, List) :- \+ phrase(Body, List, _).
'$arg'([A|_], N, N, A).
'$arg'([_|As], N, I, A) :- '$arg'(As, N + 1, I, A).
