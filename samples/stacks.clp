% Negation over infinitely many facts
%
% Each box is 2 or 3 high, so two stacks of N boxes differ by N at most. An
% exact Phase 2 would list stacks for ever. The way `approximation` merges them
% into one set that holds them all, which is safe under two negations.

% stack(Boxes, Height)
stack(0, 0).
stack(N, H) :- stack(M, G), N = M + 1, H = G + 2.
stack(N, H) :- stack(M, G), N = M + 1, H = G + 3.

uneven(N) :- stack(N, H), stack(N, G), H > G + N.
level(N) :- N >= 0, \+ uneven(N).
tilted :- N >= 0, \+ level(N).

prop :- \+ tilted.
