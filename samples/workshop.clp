% Three stations with millions of states between them
%
% Each station has 20 trays, which are free (F), in work (W) or done (D). The
% second and third start together, when the first hands them a part, and each
% may send a part back for rework. There are too many states to list, and the
% way `diagrams` keeps them as a decision diagram.

% State: s(A, B, C), each at(F, W, D)
initial(s(at(20, 0, 0), at(20, 0, 0), at(20, 0, 0))).

works(at(F, W, D), at(F, W - 1, D + 1)) :- W >= 1.
works(at(F, W, D), at(F, W + 2, D - 2)) :- D >= 2.
takes(at(F, W, D), at(F - 1, W + 1, D)) :- F >= 1.
gives(at(F, W, D), at(F + 1, W, D - 1)) :- D >= 1.

t(s(A, B, C), s(NextA, B, C)) :- takes(A, NextA) ; works(A, NextA).
t(s(A, B, C), s(A, NextB, C)) :- works(B, NextB) ; gives(B, NextB).
t(s(A, B, C), s(A, B, NextC)) :- works(C, NextC) ; gives(C, NextC).
t(s(A, B, C), s(NextA, NextB, NextC)) :-
    gives(A, NextA), takes(B, NextB), takes(C, NextC).

elem(s(at(20, _, _), at(20, _, _), at(20, _, _)), empty).

% home: the workshop can always be emptied again.
property(home, ag(ef(empty))).
