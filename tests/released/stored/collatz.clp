% The 3n + 1 problem, for the first thirty numbers
%
% An even number is halved, and an odd one is tripled and gets 1 more. Nobody
% knows why that always leads to 1, so there is no ranking function to find.
% But few states are reachable here, and the way `enumeration` visits them all.

:- integers.

% State: s(Number)
initial(s(N)) :- N >= 1, N =< 30.

t(s(N), s(NextN)) :- N mod 2 =:= 0, NextN = N / 2.
t(s(N), s(NextN)) :- N mod 2 =:= 1, NextN = 3*N + 1.

elem(s(1), one).

% liveness: each run gets to 1.
property(liveness, af(one)).
