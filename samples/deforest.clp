% Lists that are built only to be walked
%
% Try  :specialize join3(A, B, C, All)
% and  :specialize summary(List, Sum, Length)
% The first no longer builds AB (deforestation). The second walks its list once,
% not twice (tupling). `:tree` shows the definitions, which are conjunctions.

join([], L, L).
join([X|Xs], L, [X|Ys]) :- join(Xs, L, Ys).

join3(A, B, C, All) :- join(A, B, AB), join(AB, C, All).

total([], 0).
total([X|Xs], Sum) :- total(Xs, Rest), Sum is Rest + X.

count([], 0).
count([_|Xs], N) :- count(Xs, M), N is M + 1.

summary(List, Sum, Length) :- total(List, Sum), count(List, Length).
